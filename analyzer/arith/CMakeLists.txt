find_library(PPL_LIBRARY ppl REQUIRED)
find_library(GMPXX_LIBRARY gmpxx REQUIRED)
find_library(GMP_LIBRARY gmp REQUIRED)
tickbound_layer(tickbound_arith PRIVATE fmt::fmt ${PPL_LIBRARY} ${GMPXX_LIBRARY} ${GMP_LIBRARY})
