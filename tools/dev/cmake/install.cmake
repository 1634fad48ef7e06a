# What `cmake --install` copies, and the two Debian packages that `cpack` makes of it.

include(CMakePackageConfigHelpers)

if(CROSSCHECK_PROGRAM)
  set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME program)
  install(TARGETS crosscheck)
  install(PROGRAMS tools/cli/slurm/crosscheck-slurm TYPE BIN)
  install(FILES ${PROJECT_BINARY_DIR}/manual/crosscheck.1.gz
                ${PROJECT_BINARY_DIR}/manual/crosscheck-slurm.1.gz
    DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${PROJECT_BINARY_DIR}/manual/crosscheck.bash RENAME crosscheck
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
  install(FILES README.md LICENSE TYPE DOC)
  install(FILES LICENSE RENAME copyright TYPE DOC)
  install(DIRECTORY docs examples TYPE DOC)
endif()

# The API is the headers at the top of engine/, and the two that those include.
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME library)
set(headers ${CMAKE_INSTALL_INCLUDEDIR}/crosscheck)
file(GLOB engine_headers CONFIGURE_DEPENDS engine/*.h)
install(FILES ${engine_headers} DESTINATION ${headers}/engine)
install(FILES storage/data_source.h DESTINATION ${headers}/storage)
install(FILES ir/diagnostic.h DESTINATION ${headers}/ir)
install(FILES LICENSE RENAME copyright DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/libcrosscheck-dev)

set(config ${CMAKE_INSTALL_LIBDIR}/cmake/crosscheck)
set_target_properties(crosscheck_engine PROPERTIES EXPORT_NAME crosscheck)
install(TARGETS crosscheck_ir crosscheck_storage crosscheck_scheduler crosscheck_engine
  EXPORT crosscheck-targets INCLUDES DESTINATION ${headers})
install(EXPORT crosscheck-targets NAMESPACE crosscheck:: DESTINATION ${config})

# Every later version keeps the API.
write_basic_package_version_file(crosscheck-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES tools/dev/cmake/crosscheck-config.cmake tools/dev/cmake/libraries.cmake
  ${PROJECT_BINARY_DIR}/crosscheck-config-version.cmake DESTINATION ${config})

if(NOT PROJECT_IS_TOP_LEVEL)
  return()
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Crosscheck project" CACHE STRING "The packages' maintainer")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)

set(CPACK_DEBIAN_PROGRAM_PACKAGE_NAME crosscheck)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SUGGESTS "git, slurm-client, wordnet-base")
set(CPACK_DEBIAN_PROGRAM_DESCRIPTION
  "Checks requirements in CSV, Excel, ReqIF, YAML or JSON against typed rules.")

set(CPACK_DEBIAN_LIBRARY_PACKAGE_NAME libcrosscheck-dev)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_SECTION libdevel)
string(JOIN ", " CPACK_DEBIAN_LIBRARY_PACKAGE_DEPENDS
  libdeflate-dev libfmt-dev libpugixml-dev libre2-dev libsimdjson-dev libtbb-dev
  libtomlplusplus-dev libutf8proc-dev libyaml-dev libzip-dev pkgconf)
set(CPACK_DEBIAN_LIBRARY_DESCRIPTION "The static library, its headers and its CMake package.")
include(CPack)
