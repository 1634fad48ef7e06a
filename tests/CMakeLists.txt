find_package(GTest CONFIG REQUIRED)
include(GoogleTest)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_executable(crosscheck_tests ${sources})
target_link_libraries(crosscheck_tests PRIVATE crosscheck_tools GTest::gmock_main)
target_compile_options(crosscheck_tests PRIVATE -O1)  # the tests' own code is not where time goes
set_property(SOURCE support/paths.cpp PROPERTY COMPILE_DEFINITIONS
  CROSSCHECK_PROGRAM="$<TARGET_FILE:crosscheck>" CROSSCHECK_ROOT="${PROJECT_SOURCE_DIR}")
add_dependencies(crosscheck_tests crosscheck)

gtest_discover_tests(crosscheck_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES PROPERTIES TIMEOUT 600)
