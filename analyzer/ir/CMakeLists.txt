tickbound_layer(tickbound_ir PUBLIC tickbound_smt PRIVATE fmt::fmt)
