if(CROSSCHECK_SANITIZE STREQUAL fuzzer)
  add_executable(crosscheck_fuzzer fuzz/main.cpp fuzz/targets.cpp
    support/fake_files.cpp support/loaded_file.cpp support/paths.cpp support/process.cpp
    support/sample_files.cpp support/workspace.cpp)
  target_link_libraries(crosscheck_fuzzer PRIVATE crosscheck_tools -fsanitize=fuzzer)
  target_compile_definitions(crosscheck_fuzzer PRIVATE CROSSCHECK_PROGRAM="" CROSSCHECK_ROOT="")
  return()
endif()

find_package(GTest CONFIG REQUIRED)
include(GoogleTest)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
if(CROSSCHECK_SANITIZE STREQUAL thread)
  list(FILTER sources INCLUDE REGEX "/tests/(threads/[^/]*|support/workspace\\.cpp)$")
endif()

add_executable(crosscheck_tests ${sources})
crosscheck_unite(crosscheck_tests ${sources})
target_link_libraries(crosscheck_tests PRIVATE crosscheck_engine GTest::gmock_main)
gtest_discover_tests(crosscheck_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES PROPERTIES TIMEOUT 600)
if(CROSSCHECK_SANITIZE STREQUAL thread)
  return()
endif()

target_link_libraries(crosscheck_tests PRIVATE crosscheck_tools)
target_compile_options(crosscheck_tests PRIVATE -O0)  # the tests' own code is not where time goes, but for:
set_property(SOURCE support/check.cpp support/random_corpus.cpp PROPERTY COMPILE_OPTIONS -O1)
set_property(SOURCE support/paths.cpp PROPERTY COMPILE_DEFINITIONS
  CROSSCHECK_PROGRAM="$<TARGET_FILE:crosscheck>" CROSSCHECK_ROOT="${PROJECT_SOURCE_DIR}")

add_executable(triage ${PROJECT_SOURCE_DIR}/examples/matcher/triage.cpp)
target_link_libraries(triage PRIVATE crosscheck_engine)
add_dependencies(crosscheck_tests crosscheck triage)

# Compiled, so that the linter sees them and they cannot rot. Others link them.
add_library(crosscheck_unlinked OBJECT fuzz/main.cpp system/consumer/main.cpp)
target_link_libraries(crosscheck_unlinked PRIVATE crosscheck_engine)
target_compile_options(crosscheck_unlinked PRIVATE -O0)

if(CROSSCHECK_SANITIZE)
  return()  # the tests below add nothing there
endif()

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

function(crosscheck_python_test name script)
  add_test(NAME ${name} COMMAND ${python} -B ${CMAKE_CURRENT_SOURCE_DIR}/${script} $<TARGET_FILE:crosscheck>)
  set_tests_properties(${name} PROPERTIES TIMEOUT 600)
endfunction()
crosscheck_python_test(HtmlReport.InChromium browser/html_test.py)
crosscheck_python_test(Docs.ExamplesWork docs/examples_test.py)
