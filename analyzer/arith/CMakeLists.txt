find_library(FLINT_LIBRARY flint REQUIRED)
find_library(ARB_LIBRARY NAMES flint-arb arb REQUIRED)
# FLINT's inline functions call it.
find_library(GMP_LIBRARY gmp REQUIRED)
tickbound_layer(tickbound_arith PUBLIC tickbound_support PRIVATE fmt::fmt ${ARB_LIBRARY} ${FLINT_LIBRARY} ${GMP_LIBRARY})
if(TICKBOUND_SANITIZE)
  set_source_files_properties(formula/expression.cpp PROPERTIES COMPILE_OPTIONS -fsanitize=fuzzer-no-link)
endif()
