find_package(nlohmann_json REQUIRED)
tickbound_layer(tickbound_reports PUBLIC tickbound_bounds PRIVATE fmt::fmt nlohmann_json::nlohmann_json)
# Formatting is never the bottleneck, and the JSON library compiles slowly at higher levels.
target_compile_options(tickbound_reports PRIVATE -O1)

if(TICKBOUND_SANITIZE)
  target_compile_options(tickbound_reports PRIVATE -fsanitize=fuzzer-no-link)
endif()

# The HTML report's files become one string in the program.
set(scripts wide.js formula.js dom.js typeset.js report.js address.js plot.js flame.js explorer.js source.js remarks.js
            detail.js overview.js table.js main.js)
set(page_script "")
foreach(script ${scripts})
  file(READ html/${script} text)
  string(APPEND page_script "${text}")
endforeach()
file(READ html/page.css page_style)
file(READ html/page.html page)
string(CONFIGURE "${page}" page @ONLY)
file(CONFIGURE OUTPUT page.inc CONTENT "R\"page(@page@)page\"" @ONLY)
file(GLOB page_files html/*)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page_files})
target_include_directories(tickbound_reports PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
