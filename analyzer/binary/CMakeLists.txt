ask_llvm(binary_libraries --libfiles object debuginfodwarf armdisassembler riscvdisassembler x86disassembler armdesc
         riscvdesc x86desc)
tickbound_layer(tickbound_binary PUBLIC tickbound_support PRIVATE fmt::fmt ${binary_libraries} ${ZLIB_LIBRARY}
                ${ZSTD_LIBRARY})
target_include_directories(tickbound_binary SYSTEM PRIVATE ${llvm_headers})
# Nothing here is hot.
target_compile_options(tickbound_binary PRIVATE -O1)
