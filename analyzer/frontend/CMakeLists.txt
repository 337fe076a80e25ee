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

set(clang_libraries Tooling Frontend Driver Parse Serialization Sema APINotes Edit Analysis ASTMatchers AST Lex
                    Basic Support)
list(TRANSFORM clang_libraries REPLACE ".+" "${llvm_folder}/libclang\\0.a")
find_library(ZLIB_LIBRARY NAMES z libz.so.1 REQUIRED)
find_library(ZSTD_LIBRARY NAMES zstd libzstd.so.1 REQUIRED)

set(CLANG_RESOURCE_DIRECTORY ${llvm_folder}/clang/19)
set(annotation_header ${PROJECT_SOURCE_DIR}/include/tickbound.h)
file(READ ${annotation_header} ANNOTATION_HEADER)
file(READ clang/stdint.h.in FAST_TYPES_HEADER)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${annotation_header} clang/stdint.h.in)
configure_file(built_in_headers.h.in built_in_headers.h @ONLY)

tickbound_layer(tickbound_frontend PUBLIC tickbound_program
                PRIVATE fmt::fmt ${clang_libraries} ${llvm_libraries} ${ZLIB_LIBRARY} ${ZSTD_LIBRARY})
target_include_directories(tickbound_frontend SYSTEM PRIVATE ${llvm_headers} ${CMAKE_CURRENT_BINARY_DIR})
# Clang's accessors need inlining. A higher level would only slow the build.
file(GLOB readers clang/*.cpp commands/*.cpp)
set_source_files_properties(${readers} PROPERTIES COMPILE_OPTIONS -O1)
if(TICKBOUND_SANITIZE)
  file(GLOB parsers settings/*.cpp)
  set_source_files_properties(${parsers} PROPERTIES COMPILE_OPTIONS -fsanitize=fuzzer-no-link)
endif()
