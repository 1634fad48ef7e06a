add_executable(crosscheck_manual main.cpp)
target_link_libraries(crosscheck_manual PRIVATE crosscheck_tools)

set(folder ${PROJECT_BINARY_DIR}/manual)
set(slurm_page ${PROJECT_SOURCE_DIR}/tools/cli/slurm/crosscheck-slurm.1)
file(MAKE_DIRECTORY ${folder})
add_custom_command(
  OUTPUT ${folder}/crosscheck.1.gz ${folder}/crosscheck-slurm.1.gz ${folder}/crosscheck.bash
  COMMAND crosscheck_manual crosscheck.1 crosscheck.bash
  COMMAND ${CMAKE_COMMAND} -E copy ${slurm_page} .
  COMMAND gzip --best --force --no-name crosscheck.1 crosscheck-slurm.1
  DEPENDS crosscheck_manual ${slurm_page}
  WORKING_DIRECTORY ${folder})
add_custom_target(crosscheck_pages DEPENDS ${folder}/crosscheck.bash)
add_dependencies(crosscheck crosscheck_pages)
