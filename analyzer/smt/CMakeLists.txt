tickbound_layer(tickbound_smt PUBLIC tickbound_polyhedra PRIVATE fmt::fmt)
