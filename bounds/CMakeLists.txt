tickbound_layer(tickbound_bounds PUBLIC tickbound_program PRIVATE tickbound_summary fmt::fmt)
