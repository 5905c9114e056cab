xrqc_layer(engine PRIVATE_FOLDERS USES ir runtime)

pkg_check_modules(XRQC_SERD REQUIRED IMPORTED_TARGET serd-0)
target_include_directories(xrqc_engine SYSTEM PRIVATE ${XRQC_LIBXML_INCLUDE_DIRS} ${XRQC_RAPTOR_INCLUDE_DIRS})
target_link_libraries(xrqc_engine PRIVATE PkgConfig::XRQC_SERD)

# The index of words is only as good as the Unicode tables that ir/ folds with.
target_link_libraries(xrqc_engine PRIVATE ${XRQC_UNISTRING_SHARED})
