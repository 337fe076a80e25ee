tickbound_layer(tickbound_stack PUBLIC tickbound_bounds tickbound_models tickbound_binary PRIVATE fmt::fmt)
# Nothing here is hot.
target_compile_options(tickbound_stack PRIVATE -O1)
