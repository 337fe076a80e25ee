# Writes the licence notices of the libraries in the program to `file`, from the copyright files of the packages that
# this build links.
function(write_notices file)
  set(text "tickbound contains or links the libraries below. Each is followed by its copyright file from Debian.\n")
  string(REPEAT "=" 79 rule)
  foreach(library "Clang and LLVM:libclang-19-dev" "nlohmann/json:nlohmann-json3-dev" "CLI11:libcli11-dev"
                  "Boost:libboost1.81-dev" "Z3:libz3-dev" "FLINT:libflint-dev" "Arb:libflint-arb-dev"
                  "fmt:libfmt-dev" "GMP:libgmp-dev" "jemalloc:libjemalloc-dev" "xxHash:libxxhash-dev" "zlib:zlib1g"
                  "Zstandard:libzstd1")
    string(REPLACE ":" ";" parts ${library})
    list(GET parts 0 name)
    list(GET parts 1 package)
    set(notice "The package ${package} was not installed where this was built.\n")
    if(EXISTS /usr/share/doc/${package}/copyright)
      file(READ /usr/share/doc/${package}/copyright notice)
    else()
      message(WARNING "The licence notice of ${name} is missing: /usr/share/doc/${package}/copyright")
    endif()
    string(APPEND text "\n${rule}\n${name}\n${rule}\n\n${notice}")
  endforeach()
  file(WRITE ${file} "${text}")
endfunction()
