cmake_minimum_required(VERSION 3.25)
project(tickbound VERSION 0.1.0 LANGUAGES C CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2")
option(TICKBOUND_TESTS "Build the tests" ON)
option(TICKBOUND_SANITIZE "Build with ASan and UBSan, and link the fuzzers; needs Clang" OFF)
if(TICKBOUND_SANITIZE)
  set(CMAKE_CXX_FLAGS_RELEASE "-O1 -gline-tables-only")
  # Clang's libraries are built without the type information that the vptr check reads.
  add_compile_options(-fsanitize=address,undefined -fno-sanitize=vptr -fno-sanitize-recover=all
                      -Wno-deprecated-declarations -Wno-missing-designated-field-initializers)
  add_link_options(-fsanitize=address,undefined)
endif()

# Relocating Clang would take as long as parsing a small file.
add_compile_options(-fno-pie)
add_link_options(-no-pie)

find_package(fmt REQUIRED)
include(analyzer/frontend/clang.cmake)

# One library per folder. Each links only what lies before it, so that data flows one way.
function(tickbound_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  add_library(${name} STATIC ${sources})
  target_include_directories(${name} PUBLIC ${PROJECT_SOURCE_DIR})
  target_compile_options(${name} PRIVATE -Wall -Wextra -Werror)
  target_link_libraries(${name} ${ARGN})
endfunction()

add_subdirectory(analyzer)
add_subdirectory(bounds)
add_subdirectory(stack)
add_subdirectory(verification)
add_subdirectory(driver)
add_subdirectory(reports)
add_subdirectory(measure)
add_subdirectory(cli)
add_subdirectory(packaging)

if(TICKBOUND_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
