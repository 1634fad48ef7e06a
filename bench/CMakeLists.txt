find_package(benchmark CONFIG REQUIRED)

add_executable(crosscheck_bench phases.cpp)
target_link_libraries(crosscheck_bench PRIVATE crosscheck_engine benchmark::benchmark)
target_compile_definitions(crosscheck_bench PRIVATE CROSSCHECK_BENCH="${CMAKE_CURRENT_SOURCE_DIR}")
