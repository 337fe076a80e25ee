# The runtime becomes text in the program. Every instrumented file gets a copy, of which the linker keeps one.
foreach(file types.c layout.h records.c inputs.c sizes.c counting.c heap.c work.c)
  get_filename_component(part ${file} NAME_WE)
  file(READ runtime/${file} text)
  string(REPLACE "TICKBOUND_SHARED" "__attribute__((weak, visibility(\"default\")))" runtime_${part} "${text}")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS runtime/${file})
endforeach()
configure_file(runtime_text.h.in runtime_text.h @ONLY)

find_package(nlohmann_json REQUIRED)
tickbound_layer(tickbound_measure PUBLIC tickbound_reports
                PRIVATE tickbound_clang fmt::fmt nlohmann_json::nlohmann_json)
target_include_directories(tickbound_measure SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
# Clang's accessors need inlining. A higher level would only slow the build.
target_compile_options(tickbound_measure PRIVATE -O1)
