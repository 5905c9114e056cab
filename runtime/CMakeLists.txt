xrqc_layer(runtime USES ir)

# Regular expressions; hashes; XML fragments. All static, for a quick start.
foreach(library pcre2-8 md expat)
  find_library(XRQC_${library} NAMES lib${library}.a ${library} REQUIRED)
  target_link_libraries(xrqc_runtime PRIVATE ${XRQC_${library}})
endforeach()

# Case mapping and character widths. Shared, because its LGPL demands that users can replace it.
find_library(XRQC_UNISTRING_SHARED libunistring.so REQUIRED)
target_link_libraries(xrqc_runtime PRIVATE ${XRQC_UNISTRING_SHARED})
