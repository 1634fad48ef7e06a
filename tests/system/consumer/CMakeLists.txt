# A user's project, which finds an installed Crosscheck, or fetches the one at REPOSITORY.
cmake_minimum_required(VERSION 3.25)
project(consumer LANGUAGES CXX)

if(REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(crosscheck GIT_REPOSITORY ${REPOSITORY} GIT_TAG main)
  FetchContent_MakeAvailable(crosscheck)
else()
  find_package(crosscheck 0.1 REQUIRED)
endif()

add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE crosscheck::crosscheck)

if(DOCS)
  add_executable(from_docs ${DOCS})
  target_link_libraries(from_docs PRIVATE crosscheck::crosscheck)
endif()
