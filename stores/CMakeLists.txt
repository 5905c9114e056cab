xrqc_layer(stores USES ir backends runtime engine)

# libcurl gives its headers only: see runtime/SharedLibrary.h.
pkg_check_modules(XRQC_CURL REQUIRED libcurl)
target_include_directories(xrqc_stores SYSTEM PRIVATE ${XRQC_CURL_INCLUDE_DIRS})
