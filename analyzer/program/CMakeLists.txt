tickbound_layer(tickbound_program PUBLIC tickbound_logic PRIVATE fmt::fmt)
