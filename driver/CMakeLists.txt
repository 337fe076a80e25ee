find_library(XXHASH_LIBRARY xxhash REQUIRED)
tickbound_layer(tickbound_driver PUBLIC tickbound_lowering tickbound_bounds PRIVATE fmt::fmt ${XXHASH_LIBRARY})
