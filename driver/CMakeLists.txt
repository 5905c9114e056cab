xrqc_layer(driver USES ir frontend passes backends runtime stores EXCEPT ^cli/ ^serve/)
target_include_directories(xrqc_driver PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_compile_definitions(xrqc_driver PRIVATE XRQC_VERSION="${PROJECT_VERSION}")
set_source_files_properties(RdfXml.cpp PROPERTIES INCLUDE_DIRECTORIES "${XRQC_SERD_INCLUDE_DIRS}")

add_subdirectory(serve)

# The command line sees the public API and its own headers, and no other layer.
file(GLOB cli CONFIGURE_DEPENDS cli/*.cpp)
add_executable(xrqc ${cli})
target_compile_options(xrqc PRIVATE ${XRQC_WARNINGS})
target_include_directories(xrqc PRIVATE include)
target_link_libraries(xrqc PRIVATE $<LINK_ONLY:xrqc_serve> $<LINK_ONLY:xrqc_driver>)
# Binding libstdc++ at run time would be a good part of a short run.
target_link_options(xrqc PRIVATE -static-libstdc++ -static-libgcc LINKER:--gc-sections)
