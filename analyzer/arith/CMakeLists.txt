find_library(GMP_LIBRARY gmp REQUIRED)
tickbound_layer(tickbound_arith PRIVATE fmt::fmt ${GMP_LIBRARY})
