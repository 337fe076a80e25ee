add_subdirectory(arith)
add_subdirectory(logic)
add_subdirectory(program)
