xrqc_layer(ir)
