find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
include(${CMAKE_CURRENT_LIST_DIR}/Packages.cmake)

xrqc_loaded_library(CURL libcurl)
xrqc_loaded_library(LIBXML libxml-2.0)
xrqc_loaded_library(RAPTOR raptor2)

set(XRQC_LLVM_ROOT "" CACHE PATH "The prefix of LLVM 14 or later; by default, that of llvm-config")
if(NOT XRQC_LLVM_ROOT)
  find_program(XRQC_LLVM_CONFIG llvm-config REQUIRED)
  execute_process(COMMAND ${XRQC_LLVM_CONFIG} --prefix OUTPUT_VARIABLE XRQC_LLVM_ROOT
                  OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
endif()

# The static Support library alone: loading libLLVM would cost more than most queries do.
find_library(XRQC_LLVM_SUPPORT libLLVMSupport.a HINTS ${XRQC_LLVM_ROOT} PATH_SUFFIXES lib lib64 REQUIRED)
find_library(XRQC_LLVM_DEMANGLE libLLVMDemangle.a HINTS ${XRQC_LLVM_ROOT} PATH_SUFFIXES lib lib64 REQUIRED)
find_library(XRQC_TINFO NAMES libtinfo.a tinfo REQUIRED)
find_library(XRQC_ZLIB NAMES libz.a z REQUIRED)

add_library(xrqc_llvm INTERFACE)
target_include_directories(xrqc_llvm SYSTEM INTERFACE $<BUILD_INTERFACE:${XRQC_LLVM_ROOT}/include>)
target_link_libraries(xrqc_llvm INTERFACE
  ${XRQC_LLVM_SUPPORT} ${XRQC_LLVM_DEMANGLE} ${XRQC_TINFO} ${XRQC_ZLIB} Threads::Threads ${CMAKE_DL_LIBS})
