# How a folder becomes a library.

# By default each file is compiled by itself. A build that nobody edits can compile a whole folder
# or layer as one unit instead, so that its files share the cost of their headers. units.py keeps
# apart the files whose local names would clash.
function(crosscheck_unite target)
  if(CROSSCHECK_UNIT STREQUAL file)
    return()
  endif()
  find_package(Python3 REQUIRED)
  execute_process(
    COMMAND ${Python3_EXECUTABLE} -B tools/dev/scripts/units.py ${CROSSCHECK_UNIT} ${ARGN}
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
    OUTPUT_VARIABLE units OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)

  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  foreach(source unit IN ZIP_LISTS ARGN units)
    set_property(SOURCE ${source} PROPERTY UNITY_GROUP ${unit})
  endforeach()
endfunction()

# A layer is the static library of all the sources in its folder.
function(crosscheck_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(crosscheck_${name} STATIC ${sources})
  crosscheck_unite(crosscheck_${name} ${sources})
  set_target_properties(crosscheck_${name} PROPERTIES EXPORT_NAME ${name})
  target_include_directories(crosscheck_${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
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
  set_property(SOURCE ${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp PROPERTY UNITY_GROUP embedded)
endfunction()
