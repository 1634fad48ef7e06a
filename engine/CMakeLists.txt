crosscheck_layer(engine crosscheck_scheduler)
set_property(SOURCE crosscheck.cpp PROPERTY COMPILE_DEFINITIONS CROSSCHECK_VERSION="${PROJECT_VERSION}")
