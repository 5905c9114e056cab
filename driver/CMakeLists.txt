xrqc_layer(driver USES ir frontend passes backends runtime stores EXCEPT ^cli/)
