find_library(Z3_LIBRARY z3 REQUIRED)
tickbound_layer(tickbound_smt PUBLIC tickbound_polyhedra PRIVATE fmt::fmt ${Z3_LIBRARY})
