xrqc_layer(backends USES ir)
