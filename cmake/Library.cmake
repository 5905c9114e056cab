# What other projects link. It shows them the public headers and nothing else.
add_library(xrqc_library INTERFACE)
add_library(xrqc::xrqc ALIAS xrqc_library)
set_target_properties(xrqc_library PROPERTIES EXPORT_NAME xrqc)
target_compile_features(xrqc_library INTERFACE cxx_std_20)
target_include_directories(xrqc_library INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/driver/include>)
target_link_libraries(xrqc_library INTERFACE $<LINK_ONLY:xrqc_driver>)
