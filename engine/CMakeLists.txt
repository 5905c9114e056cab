xrqc_layer(engine PRIVATE_FOLDERS USES ir runtime)

# libxml2 and Raptor give their headers only: see runtime/SharedLibrary.h.
pkg_check_modules(XRQC_PARSERS REQUIRED libxml-2.0 raptor2)
pkg_check_modules(XRQC_SERD REQUIRED IMPORTED_TARGET serd-0)
target_include_directories(xrqc_engine SYSTEM PRIVATE ${XRQC_PARSERS_INCLUDE_DIRS})
target_link_libraries(xrqc_engine PRIVATE PkgConfig::XRQC_SERD)
