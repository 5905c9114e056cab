xrqc_layer(stores USES ir backends runtime engine)

target_include_directories(xrqc_stores SYSTEM PRIVATE ${XRQC_CURL_INCLUDE_DIRS})
