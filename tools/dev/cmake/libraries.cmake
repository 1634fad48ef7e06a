# What the library links to. An installed copy of this file finds the same for its users.

find_package(fmt CONFIG REQUIRED)
find_package(pugixml CONFIG REQUIRED)
find_package(simdjson CONFIG REQUIRED)
find_package(TBB CONFIG REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(crosscheck_deflate REQUIRED IMPORTED_TARGET libdeflate)
pkg_check_modules(crosscheck_re2 REQUIRED IMPORTED_TARGET re2)
pkg_check_modules(crosscheck_toml REQUIRED IMPORTED_TARGET tomlplusplus)
pkg_check_modules(crosscheck_utf8proc REQUIRED IMPORTED_TARGET libutf8proc)
pkg_check_modules(crosscheck_yaml REQUIRED IMPORTED_TARGET yaml-0.1)
pkg_check_modules(crosscheck_zip REQUIRED IMPORTED_TARGET libzip)
