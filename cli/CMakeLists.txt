file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(tickbound ${sources})
target_link_libraries(tickbound PRIVATE tickbound_driver tickbound_verification tickbound_reports tickbound_measure
                                        tickbound_stack fmt::fmt)
if(NOT TICKBOUND_SANITIZE)
  # Terms and formulas are small and short-lived, and this allocator hands out the block that was freed last,
  # which is still in the processor's cache. ASan has its own.
  find_library(JEMALLOC_LIBRARY libjemalloc.a REQUIRED)
  target_link_libraries(tickbound PRIVATE ${JEMALLOC_LIBRARY})
endif()
# The cache tells builds apart by their ids.
target_link_options(tickbound PRIVATE LINKER:--build-id)
target_compile_definitions(tickbound PRIVATE TICKBOUND_SANITIZED=$<BOOL:${TICKBOUND_SANITIZE}>)
target_compile_options(tickbound PRIVATE -Wall -Wextra -Werror)
# The option parser is not hot, and compiles slowly at higher levels.
set_source_files_properties(options.cpp PROPERTIES COMPILE_OPTIONS -O1)
set_target_properties(tickbound PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
