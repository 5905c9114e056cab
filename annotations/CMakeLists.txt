xrqc_layer(annotations USES ir runtime engine)
