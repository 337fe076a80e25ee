find_package(nlohmann_json REQUIRED)
tickbound_layer(tickbound_reports PUBLIC tickbound_program PRIVATE fmt::fmt nlohmann_json::nlohmann_json)
target_compile_definitions(tickbound_reports PRIVATE TICKBOUND_VERSION="${PROJECT_VERSION}")
# Formatting is never the bottleneck, and the JSON library compiles slowly at higher levels.
target_compile_options(tickbound_reports PRIVATE -O1)
