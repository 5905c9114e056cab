xrqc_layer(frontend USES ir)
