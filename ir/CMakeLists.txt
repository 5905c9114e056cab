xrqc_layer(ir)

# Unicode's tables. Shared, because its LGPL demands that users can replace it.
find_library(XRQC_UNISTRING_SHARED libunistring.so REQUIRED)
target_link_libraries(xrqc_ir PRIVATE ${XRQC_UNISTRING_SHARED})
