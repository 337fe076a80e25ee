find_package(Boost 1.81 CONFIG REQUIRED)
tickbound_layer(tickbound_support PUBLIC Boost::headers)
