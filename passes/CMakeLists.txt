xrqc_layer(passes USES ir)
