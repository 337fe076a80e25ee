tickbound_layer(tickbound_shape PUBLIC tickbound_pointsto PRIVATE fmt::fmt)
