# find_package(crosscheck) gives the target crosscheck::crosscheck.

include(${CMAKE_CURRENT_LIST_DIR}/libraries.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/crosscheck-targets.cmake)
