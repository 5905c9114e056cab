xrqc_layer(stores USES ir backends runtime)

# libcurl, libxml2 and Raptor give their headers only: see support/SharedLibrary.h.
pkg_check_modules(XRQC_ON_DEMAND REQUIRED libcurl libxml-2.0 raptor2)
pkg_check_modules(XRQC_SERD REQUIRED IMPORTED_TARGET serd-0)
target_include_directories(xrqc_stores SYSTEM PRIVATE ${XRQC_ON_DEMAND_INCLUDE_DIRS})
target_link_libraries(xrqc_stores PRIVATE PkgConfig::XRQC_SERD)
