tickbound_layer(tickbound_lowering PUBLIC tickbound_pointsto PRIVATE fmt::fmt)
