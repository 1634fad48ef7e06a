find_package(GTest CONFIG REQUIRED)
include(GoogleTest)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_executable(crosscheck_tests ${sources})
crosscheck_unite(crosscheck_tests ${sources})
target_link_libraries(crosscheck_tests PRIVATE crosscheck_tools GTest::gmock_main)
target_compile_options(crosscheck_tests PRIVATE -O0)  # the tests' own code is not where time goes, but for:
set_property(SOURCE support/check.cpp support/random_corpus.cpp PROPERTY COMPILE_OPTIONS -O1)
set_property(SOURCE support/paths.cpp PROPERTY COMPILE_DEFINITIONS
  CROSSCHECK_PROGRAM="$<TARGET_FILE:crosscheck>" CROSSCHECK_ROOT="${PROJECT_SOURCE_DIR}")

add_executable(triage ${PROJECT_SOURCE_DIR}/examples/matcher/triage.cpp)
target_link_libraries(triage PRIVATE crosscheck_engine)
add_dependencies(crosscheck_tests crosscheck triage)

gtest_discover_tests(crosscheck_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES PROPERTIES TIMEOUT 600)

# The first python3 on the path need not be the one that the system's Selenium belongs to.
function(has_selenium result python)
  execute_process(COMMAND ${python} -c "import selenium" RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
  if(failed)
    set(${result} FALSE PARENT_SCOPE)
  endif()
endfunction()
find_program(PYTHON_WITH_SELENIUM python3 HINTS /usr/bin VALIDATOR has_selenium)

# Without Selenium the test fails, and says what is missing.
set(python python3)
if(PYTHON_WITH_SELENIUM)
  set(python ${PYTHON_WITH_SELENIUM})
endif()
add_test(NAME HtmlReport.InChromium
  COMMAND ${python} -B ${CMAKE_CURRENT_SOURCE_DIR}/browser/html_test.py $<TARGET_FILE:crosscheck>)
set_tests_properties(HtmlReport.InChromium PROPERTIES TIMEOUT 600)
