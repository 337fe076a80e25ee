tickbound_layer(tickbound_pointsto PUBLIC tickbound_models PRIVATE fmt::fmt)
