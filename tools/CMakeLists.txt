crosscheck_layer(tools crosscheck_engine CLI11::CLI11)

add_executable(crosscheck cli/main.cpp)
target_link_libraries(crosscheck PRIVATE crosscheck_tools)
