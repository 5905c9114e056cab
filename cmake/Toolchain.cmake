set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

set(XRQC_WARNINGS -Wall -Wextra -Werror -Wno-missing-field-initializers)
if(NOT PROJECT_IS_TOP_LEVEL)
  # Another project's compiler may warn of more, and that must not stop its build.
  list(REMOVE_ITEM XRQC_WARNINGS -Werror)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_BUILD_TYPE)
  # GCC's optimiser raises these falsely in LLVM's small containers.
  list(APPEND XRQC_WARNINGS -Wno-maybe-uninitialized -Wno-stringop-overflow)
endif()

if(CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  # Clang refuses this header of ANTLR's as C++20, and nothing uses it.
  set(refused /usr/include/antlr4-runtime/misc/InterpreterDataReader.h)
  add_compile_options("SHELL:-Xclang -remap-file -Xclang ${refused}\;/dev/null")
  # It calls this library for a std::atomic of a small struct.
  link_libraries(atomic)
endif()

find_program(XRQC_CCACHE ccache)
if(XRQC_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} ${XRQC_CCACHE})
endif()

find_program(XRQC_MOLD mold)
if(XRQC_MOLD)
  add_link_options(-fuse-ld=mold)
endif()
