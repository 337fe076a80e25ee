find_package(GTest REQUIRED)

# One test program per folder of tests/unit.
function(tickbound_unit_tests folder)
  file(GLOB sources CONFIGURE_DEPENDS unit/${folder}/*.cpp)
  add_executable(${folder}_tests ${sources})
  target_compile_options(${folder}_tests PRIVATE -O0)
  target_link_libraries(${folder}_tests PRIVATE GTest::gtest_main ${ARGN})
  add_test(NAME unit.${folder} COMMAND ${folder}_tests)
endfunction()
tickbound_unit_tests(engine tickbound_summary)
