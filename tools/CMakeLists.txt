find_package(CLI11 CONFIG REQUIRED)
crosscheck_layer(tools crosscheck_engine CLI11::CLI11)

# Each file of the HTML page becomes page_NAME, where page.css is page_css and list.js page_list_js.
file(GLOB page_files CONFIGURE_DEPENDS report/html/page/*)
foreach(path IN LISTS page_files)
  cmake_path(GET path FILENAME name)
  string(REGEX REPLACE "^page\\." "" name ${name})
  string(MAKE_C_IDENTIFIER page_${name} name)
  crosscheck_embed(tools ${name} ${path})
endforeach()

add_executable(crosscheck cli/main.cpp)
target_link_libraries(crosscheck PRIVATE crosscheck_tools)

if(CROSSCHECK_INSTALL)
  add_subdirectory(dev/manual)
endif()
if(CROSSCHECK_SANITIZE STREQUAL address)
  target_compile_options(crosscheck_tools PRIVATE -O0)  # little time is spent in it, but much in building it
endif()
