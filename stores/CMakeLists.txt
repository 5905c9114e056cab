xrqc_layer(stores USES ir backends runtime engine)

target_include_directories(xrqc_stores SYSTEM PRIVATE ${XRQC_CURL_INCLUDE_DIRS} ${XRQC_LIBXML_INCLUDE_DIRS})
target_compile_definitions(xrqc_stores PRIVATE XRQC_VERSION="${PROJECT_VERSION}")
