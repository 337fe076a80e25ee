# Clang's own CMake package would link the shared LLVM, which takes three times as long to start.
find_program(LLVM_CONFIG llvm-config-19 REQUIRED)
function(ask_llvm variable)
  execute_process(COMMAND ${LLVM_CONFIG} --link-static ${ARGN} OUTPUT_VARIABLE answer COMMAND_ERROR_IS_FATAL ANY)
  separate_arguments(answer UNIX_COMMAND "${answer}")
  set(${variable} ${answer} PARENT_SCOPE)
endfunction()
ask_llvm(llvm_headers --includedir)
ask_llvm(llvm_folder --libdir)
ask_llvm(llvm_libraries --libfiles frontendopenmp frontendhlsl frontenddriver option profiledata windowsdriver)

set(clang_libraries Tooling Frontend Rewrite Driver Parse Serialization Sema APINotes Edit Analysis ASTMatchers AST Lex
                    Basic Support)
list(TRANSFORM clang_libraries REPLACE ".+" "${llvm_folder}/libclang\\0.a")
find_library(ZLIB_LIBRARY NAMES z libz.so.1 REQUIRED)
find_library(ZSTD_LIBRARY NAMES zstd libzstd.so.1 REQUIRED)

add_library(tickbound_clang INTERFACE)
target_link_libraries(tickbound_clang INTERFACE ${clang_libraries} ${llvm_libraries} ${ZLIB_LIBRARY} ${ZSTD_LIBRARY})
target_include_directories(tickbound_clang SYSTEM INTERFACE ${llvm_headers})
