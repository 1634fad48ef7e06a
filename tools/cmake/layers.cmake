# How a folder becomes a library.

# Compiles several sources as one unit, so that they share the cost of their headers. Folders suit
# editing; layers take the least time in all.
function(crosscheck_unite target)
  if(CROSSCHECK_UNIT STREQUAL file)
    return()
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  foreach(source IN LISTS ARGN)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(RELATIVE_PATH folder BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    if(CROSSCHECK_UNIT STREQUAL layer AND NOT folder MATCHES ^tests)
      string(REGEX REPLACE "/.*" "" folder ${folder})
    endif()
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
