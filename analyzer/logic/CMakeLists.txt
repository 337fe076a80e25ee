tickbound_layer(tickbound_logic PUBLIC tickbound_arith PRIVATE fmt::fmt)
