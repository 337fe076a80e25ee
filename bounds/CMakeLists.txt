tickbound_layer(tickbound_bounds PUBLIC tickbound_summary PRIVATE fmt::fmt)
target_compile_definitions(tickbound_bounds PRIVATE TICKBOUND_VERSION="${PROJECT_VERSION}")
# Nothing here is hot.
file(GLOB cold results/*.cpp checks/*.cpp)
set_source_files_properties(${cold} PROPERTIES COMPILE_OPTIONS -O1)
if(TICKBOUND_SANITIZE)
  set_property(SOURCE ${cold} APPEND PROPERTY COMPILE_OPTIONS -fsanitize=fuzzer-no-link)
endif()
