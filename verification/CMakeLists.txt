tickbound_layer(tickbound_verification PUBLIC tickbound_frontend
                PRIVATE tickbound_bounds tickbound_summary fmt::fmt)
