xrqc_layer(backends USES ir)

file(GLOB helpers CONFIGURE_DEPENDS xquery/helpers/*.xq)
xrqc_embed(xrqc_backends backends/xquery/Library.h xrqc::backends::xquery::findHelperFile ${helpers})
