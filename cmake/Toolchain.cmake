set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

set(XRQC_WARNINGS -Wall -Wextra -Werror -Wno-missing-field-initializers)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_BUILD_TYPE)
  # GCC 12's optimiser raises these falsely in LLVM's small containers.
  list(APPEND XRQC_WARNINGS -Wno-maybe-uninitialized -Wno-stringop-overflow)
endif()

find_program(XRQC_CCACHE ccache)
if(XRQC_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} ${XRQC_CCACHE})
endif()

find_program(XRQC_MOLD mold)
if(XRQC_MOLD)
  add_link_options(-fuse-ld=mold)
endif()
