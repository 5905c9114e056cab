cmake_minimum_required(VERSION 3.25)
project(consumer LANGUAGES CXX)

if(XRQC_REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(xrqc GIT_REPOSITORY ${XRQC_REPOSITORY} GIT_TAG main)
  FetchContent_MakeAvailable(xrqc)
else()
  find_package(xrqc 0.1 REQUIRED)
endif()

add_executable(consumer Consumer.cpp)
target_link_libraries(consumer PRIVATE xrqc::xrqc)
