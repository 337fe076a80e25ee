find_package(GTest REQUIRED)

# One test program per folder of tests/unit.
function(tickbound_unit_tests folder)
  file(GLOB sources CONFIGURE_DEPENDS unit/${folder}/*.cpp)
  add_executable(${folder}_tests ${sources})
  target_compile_options(${folder}_tests PRIVATE -O0)
  target_link_libraries(${folder}_tests PRIVATE GTest::gtest_main ${ARGN})
  add_test(NAME unit.${folder} COMMAND ${folder}_tests)
endfunction()
tickbound_unit_tests(engine tickbound_summary ppl gmpxx gmp)

tickbound_unit_tests(reports tickbound_reports)
tickbound_unit_tests(driver tickbound_driver)
tickbound_unit_tests(pipeline tickbound_driver tickbound_verification)

# Without libFuzzer they are only compiled, so that they keep up with the code.
foreach(parser configuration formula report stack_usage)
  if(TICKBOUND_SANITIZE)
    add_executable(fuzz_${parser} fuzz/${parser}.cpp)
    target_link_options(fuzz_${parser} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(fuzz_${parser} OBJECT fuzz/${parser}.cpp)
  endif()
  target_compile_options(fuzz_${parser} PRIVATE -O0)
  target_link_libraries(fuzz_${parser} PRIVATE tickbound_frontend tickbound_reports)
endforeach()

# Debian's Python packages are installed for this interpreter alone.
find_program(TICKBOUND_PYTHON python3 HINTS /usr/bin REQUIRED)

function(tickbound_script_test name script)
  add_test(NAME ${name} COMMAND ${TICKBOUND_PYTHON} ${PROJECT_SOURCE_DIR}/${script} --tool $<TARGET_FILE:tickbound> ${ARGN})
endfunction()

tickbound_script_test(programs tests/run_programs.py)
file(GLOB traps CONFIGURE_DEPENDS traps/*.c)
tickbound_script_test(traps tests/run_programs.py ${traps})
tickbound_script_test(random tests/random_programs.py --least-share 80)
tickbound_script_test(random_assertions tests/random_programs.py --assertions --count 30 --least-share 75)
tickbound_script_test(c4b c4b-suite/compare.py --check)

file(GLOB cli_suites CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/cli cli/test_*.py)
foreach(suite ${cli_suites})
  string(REGEX REPLACE "^test_(.*)\\.py$" "cli.\\1" name ${suite})
  add_test(NAME ${name} COMMAND ${TICKBOUND_PYTHON} -m unittest ${suite} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/cli)
  set_tests_properties(${name} PROPERTIES ENVIRONMENT
    "TICKBOUND=$<TARGET_FILE:tickbound>;PYTHONPATH=${PROJECT_SOURCE_DIR}/tests:${PROJECT_SOURCE_DIR}/c4b-suite")
endforeach()
