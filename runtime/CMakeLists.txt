xrqc_layer(runtime USES ir)

set(generated ${PROJECT_BINARY_DIR}/include/runtime-layer/LoadedLibraries.h)
file(CONFIGURE OUTPUT ${generated} CONTENT "#pragma once\n\n${XRQC_LOADED_NAMES}")
target_include_directories(xrqc_runtime SYSTEM PRIVATE ${XRQC_LIBXML_INCLUDE_DIRS})

# Regular expressions and hashes. Both static, for a quick start.
foreach(library pcre2-8 md)
  find_library(XRQC_${library} NAMES lib${library}.a ${library} REQUIRED)
  target_link_libraries(xrqc_runtime PRIVATE ${XRQC_${library}})
endforeach()

# Case mapping and character widths. Shared, because its LGPL demands that users can replace it.
find_library(XRQC_UNISTRING_SHARED libunistring.so REQUIRED)
target_link_libraries(xrqc_runtime PRIVATE ${XRQC_UNISTRING_SHARED})
