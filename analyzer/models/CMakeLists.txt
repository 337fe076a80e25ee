tickbound_layer(tickbound_models PUBLIC tickbound_frontend PRIVATE fmt::fmt)
