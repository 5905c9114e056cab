include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

install(TARGETS xrqc COMPONENT program)
install(FILES README.md TYPE DOC COMPONENT program)
install(DIRECTORY docs examples TYPE DOC COMPONENT program)

# The program writes these itself, so they never lag behind its options.
set(generated ${PROJECT_BINARY_DIR}/generated)
install(CODE "
  file(MAKE_DIRECTORY \"${generated}\")
  execute_process(COMMAND \"$<TARGET_FILE:xrqc>\" manual -o \"${generated}/xrqc.1\" COMMAND_ERROR_IS_FATAL ANY)
  execute_process(COMMAND \"$<TARGET_FILE:xrqc>\" completion bash OUTPUT_FILE \"${generated}/xrqc\"
                  COMMAND_ERROR_IS_FATAL ANY)" COMPONENT program)
install(FILES ${generated}/xrqc.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT program)
install(FILES ${generated}/xrqc DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions COMPONENT program)

set(package ${CMAKE_INSTALL_LIBDIR}/cmake/xrqc)
install(TARGETS xrqc_library xrqc_driver xrqc_annotations xrqc_stores xrqc_engine xrqc_runtime xrqc_backends
                xrqc_passes xrqc_frontend xrqc_grammar xrqc_ir xrqc_llvm
        EXPORT xrqcTargets
        ARCHIVE DESTINATION ${CMAKE_INSTALL_LIBDIR}/xrqc COMPONENT library
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY driver/include/xrqc TYPE INCLUDE COMPONENT library)
install(EXPORT xrqcTargets NAMESPACE xrqc:: DESTINATION ${package} COMPONENT library)
write_basic_package_version_file(${generated}/xrqcConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/xrqcConfig.cmake ${generated}/xrqcConfigVersion.cmake DESTINATION ${package} COMPONENT library)

# The packages that have a version in their names.
execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=libstdc++.a OUTPUT_VARIABLE libstdcxx
                OUTPUT_STRIP_TRAILING_WHITESPACE)
xrqc_package_of(CPACK_XRQC_LIBSTDCXX ${libstdcxx} libstdc++-dev)
xrqc_package_of(CPACK_XRQC_LLVM ${XRQC_LLVM_SUPPORT} llvm-dev)
xrqc_package_of(CPACK_XRQC_BOOST ${XRQC_BOOST_INCLUDE}/boost/beast.hpp libboost-dev)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_LIST_DIR}/PackageNotices.cmake)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_MAINTAINER "The xrqc project")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "XRQ is SPARQL 1.1 with XML tree patterns. xrqc answers it from plain files,
or compiles it to XQuery and SPARQL for live stores.")
set(CPACK_DEBIAN_PROGRAM_PACKAGE_NAME xrqc)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SECTION database)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SHLIBDEPS ON)
# Loaded on demand, and so unseen by dpkg-shlibdeps.
list(JOIN XRQC_LOADED_PACKAGES ", " CPACK_DEBIAN_PROGRAM_PACKAGE_DEPENDS)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_RECOMMENDS ca-certificates)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SUGGESTS basex)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_NAME libxrqc-dev)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_DEPENDS "${CPACK_DEBIAN_PROGRAM_PACKAGE_DEPENDS}, pkgconf, libserd-dev, \
${CPACK_XRQC_LLVM}, libncurses-dev, zlib1g-dev, libantlr4-runtime-dev, libpcre2-dev, libunistring-dev, libmd-dev")
include(CPack)
