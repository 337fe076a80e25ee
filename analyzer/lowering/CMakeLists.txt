tickbound_layer(tickbound_lowering PUBLIC tickbound_shape PRIVATE fmt::fmt)
