find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)

# The static Support library alone: loading libLLVM would cost more than most queries do.
set(XRQC_LLVM_ROOT /usr/lib/llvm-14 CACHE PATH "The prefix of LLVM 14")
find_library(XRQC_LLVM_SUPPORT libLLVMSupport.a PATHS ${XRQC_LLVM_ROOT}/lib REQUIRED)
find_library(XRQC_LLVM_DEMANGLE libLLVMDemangle.a PATHS ${XRQC_LLVM_ROOT}/lib REQUIRED)
find_library(XRQC_TINFO NAMES libtinfo.a tinfo REQUIRED)
find_library(XRQC_ZLIB NAMES libz.a z REQUIRED)

add_library(xrqc_llvm INTERFACE)
target_include_directories(xrqc_llvm SYSTEM INTERFACE $<BUILD_INTERFACE:${XRQC_LLVM_ROOT}/include>)
target_link_libraries(xrqc_llvm INTERFACE
  ${XRQC_LLVM_SUPPORT} ${XRQC_LLVM_DEMANGLE} ${XRQC_TINFO} ${XRQC_ZLIB} Threads::Threads ${CMAKE_DL_LIBS})
