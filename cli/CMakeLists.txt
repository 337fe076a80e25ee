find_package(Threads REQUIRED)
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(tickbound ${sources})
target_link_libraries(tickbound PRIVATE tickbound_frontend tickbound_bounds tickbound_verification tickbound_reports
                                        fmt::fmt Threads::Threads)
# Nothing here is hot, and the option parser compiles slowly at higher levels.
target_compile_options(tickbound PRIVATE -Wall -Wextra -Werror -O1)
set_target_properties(tickbound PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
install(TARGETS tickbound)
