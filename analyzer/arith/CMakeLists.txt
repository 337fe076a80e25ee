find_library(GMP_LIBRARY gmp REQUIRED)
tickbound_layer(tickbound_arith PUBLIC tickbound_support PRIVATE fmt::fmt ${GMP_LIBRARY})
