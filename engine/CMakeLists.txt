crosscheck_layer(engine crosscheck_scheduler)
target_link_libraries(crosscheck_engine PRIVATE PkgConfig::toml)
crosscheck_embed(engine starter_rules init/starter_rules.txt)
set_property(SOURCE crosscheck.cpp PROPERTY COMPILE_DEFINITIONS CROSSCHECK_VERSION="${PROJECT_VERSION}")

# Rounding is vectorised only if it may ignore floating-point traps, which nothing here enables.
set_property(SOURCE eval/simd.cpp PROPERTY COMPILE_OPTIONS -fno-trapping-math)
