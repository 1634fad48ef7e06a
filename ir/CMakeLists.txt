crosscheck_layer(ir $<BUILD_INTERFACE:Boost::headers> fmt::fmt
  PkgConfig::crosscheck_re2 PkgConfig::crosscheck_utf8proc)
crosscheck_embed(ir validator_prelude languages/vld/prelude.txt)

if(CROSSCHECK_SANITIZE STREQUAL address)
  target_compile_options(crosscheck_ir PRIVATE -O0)  # little time is spent in it, but much in building it
endif()
