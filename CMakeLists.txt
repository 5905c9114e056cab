cmake_minimum_required(VERSION 3.25)
project(xrqc VERSION 0.1.0 LANGUAGES CXX DESCRIPTION "Query XML documents and the RDF that annotates their nodes")

option(XRQC_TESTS "Build the tests and the benchmark" ${PROJECT_IS_TOP_LEVEL})

include(cmake/Toolchain.cmake)
include(cmake/Sanitizers.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Layer.cmake)

foreach(layer grammar ir frontend passes backends runtime engine stores annotations driver tools)
  add_subdirectory(${layer})
endforeach()

include(cmake/Library.cmake)
if(PROJECT_IS_TOP_LEVEL)
  include(cmake/Install.cmake)
endif()

if(XRQC_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(bench)
endif()
