xrqc_layer(runtime USES ir)

# Regular expressions; case mapping and character widths; hashes; XML fragments. All static, for a quick start.
foreach(library pcre2-8 unistring md expat)
  find_library(XRQC_${library} NAMES lib${library}.a ${library} REQUIRED)
  target_link_libraries(xrqc_runtime PRIVATE ${XRQC_${library}})
endforeach()
