find_library(Z3_LIBRARY z3 REQUIRED)
tickbound_layer(tickbound_logic PUBLIC tickbound_arith PRIVATE fmt::fmt ${Z3_LIBRARY})
