xrqc_layer(driver USES ir frontend passes backends runtime engine stores annotations)
target_include_directories(xrqc_driver PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_compile_definitions(xrqc_driver PRIVATE XRQC_VERSION="${PROJECT_VERSION}")
set_source_files_properties(RdfXml.cpp PROPERTIES INCLUDE_DIRECTORIES "${XRQC_SERD_INCLUDE_DIRS}")
