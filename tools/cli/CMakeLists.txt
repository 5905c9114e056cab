# The command line sees the public API, the server and its own headers, and no other layer.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(xrqc ${sources})
target_compile_options(xrqc PRIVATE ${XRQC_WARNINGS})
target_link_libraries(xrqc PRIVATE xrqc::xrqc xrqc_serve)
# Binding libstdc++ at run time would be a good part of a short run.
target_link_options(xrqc PRIVATE -static-libstdc++ -static-libgcc LINKER:--gc-sections)
