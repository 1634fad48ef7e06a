crosscheck_layer(storage crosscheck_ir simdjson::simdjson TBB::tbb)
target_include_directories(crosscheck_storage SYSTEM PRIVATE ${xxhash_INCLUDE_DIRS})
