crosscheck_layer(ir Boost::headers fmt::fmt PkgConfig::re2 PkgConfig::utf8proc)
crosscheck_embed(ir validator_prelude vld/prelude.txt)

if(CROSSCHECK_SANITIZE)
  target_compile_options(crosscheck_ir PRIVATE -O0)  # little time is spent in it, but much in building it
endif()
