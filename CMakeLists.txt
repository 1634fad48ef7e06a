cmake_minimum_required(VERSION 3.25)
project(crosscheck VERSION 0.1.0 LANGUAGES CXX)

option(CROSSCHECK_TESTS "Build the tests" OFF)
option(CROSSCHECK_BENCHMARKS "Build the benchmarks" OFF)
option(CROSSCHECK_UNITY "Compile each folder as one unit" ON)
option(CROSSCHECK_WERROR "Treat warnings as errors" OFF)
option(CROSSCHECK_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

find_program(CCACHE ccache)
if(CCACHE AND PROJECT_IS_TOP_LEVEL)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE})
endif()

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  add_compile_options(-Wno-restrict)  # GCC 12 raises it falsely inside std::string
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CROSSCHECK_UNITY)
  add_compile_options(-Wno-subobject-linkage)  # it takes a unit's sources for headers
endif()
if(CROSSCHECK_WERROR)
  add_compile_options(-Werror)
endif()
if(CROSSCHECK_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()

find_package(Boost 1.81 CONFIG REQUIRED)
find_package(CLI11 CONFIG REQUIRED)
find_package(fmt CONFIG REQUIRED)
find_package(pugixml CONFIG REQUIRED)
find_package(simdjson CONFIG REQUIRED)
find_package(TBB CONFIG REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(utf8proc REQUIRED IMPORTED_TARGET libutf8proc)
pkg_check_modules(re2 REQUIRED IMPORTED_TARGET re2)
pkg_check_modules(toml REQUIRED IMPORTED_TARGET tomlplusplus)
pkg_check_modules(yaml REQUIRED IMPORTED_TARGET yaml-0.1)
pkg_check_modules(zip REQUIRED IMPORTED_TARGET libzip)
pkg_check_modules(xxhash REQUIRED libxxhash)

# Compiles the sources of each folder as one unit, so that they share the cost of their headers.
function(crosscheck_unite target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${CROSSCHECK_UNITY} UNITY_BUILD_MODE GROUP)
  foreach(source IN LISTS ARGN)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(RELATIVE_PATH folder BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    string(MAKE_C_IDENTIFIER ${folder} group)
    set_property(SOURCE ${source} PROPERTY UNITY_GROUP ${group})
  endforeach()
endfunction()

# A layer is the static library of all the sources in its folder.
function(crosscheck_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(crosscheck_${name} STATIC ${sources})
  crosscheck_unite(crosscheck_${name} ${sources})
  target_include_directories(crosscheck_${name} PUBLIC ${PROJECT_SOURCE_DIR})
  target_compile_features(crosscheck_${name} PUBLIC cxx_std_20)
  target_link_libraries(crosscheck_${name} PUBLIC ${ARGN})
endfunction()

# Defines `const std::string_view NAME` in the layer's namespace, with the text of a file.
function(crosscheck_embed layer name path)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${path})
  file(READ ${path} text)
  file(CONFIGURE OUTPUT ${name}.cpp @ONLY CONTENT [[
#include <string_view>
namespace crosscheck::@layer@ {
extern const std::string_view @name@ = R"embedded(@text@)embedded";
}
]])
  target_sources(crosscheck_${layer} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp)
endfunction()

add_subdirectory(ir)
add_subdirectory(storage)
add_subdirectory(scheduler)
add_subdirectory(engine)
add_subdirectory(tools)

if(CROSSCHECK_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(CROSSCHECK_BENCHMARKS)
  add_subdirectory(bench)
endif()
