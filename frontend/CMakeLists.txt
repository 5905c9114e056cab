xrqc_layer(frontend USES ir)
# Private, so that no ANTLR type can leave this layer.
target_link_libraries(xrqc_frontend PRIVATE xrqc_grammar)
