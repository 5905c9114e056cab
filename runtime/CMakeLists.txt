xrqc_layer(runtime USES ir)

find_library(XRQC_PCRE2 NAMES libpcre2-8.a pcre2-8 REQUIRED)
target_link_libraries(xrqc_runtime PRIVATE ${XRQC_PCRE2})
