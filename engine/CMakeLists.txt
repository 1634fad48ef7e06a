crosscheck_layer(engine crosscheck_scheduler)
target_link_libraries(crosscheck_engine PRIVATE PkgConfig::crosscheck_toml)
crosscheck_embed(engine starter_rules project/init/starter_rules.txt)
target_compile_definitions(crosscheck_engine PRIVATE CROSSCHECK_VERSION="${PROJECT_VERSION}")

# Rounding is vectorised only if it may ignore floating-point traps, which nothing here enables.
set_property(SOURCE eval/kernels/simd.cpp PROPERTY COMPILE_OPTIONS -fno-trapping-math)
