crosscheck_layer(storage crosscheck_ir simdjson::simdjson TBB::tbb)
target_include_directories(crosscheck_storage SYSTEM PRIVATE ${crosscheck_xxhash_INCLUDE_DIRS})
target_link_libraries(crosscheck_storage PRIVATE pugixml::pugixml
  PkgConfig::crosscheck_deflate PkgConfig::crosscheck_yaml PkgConfig::crosscheck_zip)
