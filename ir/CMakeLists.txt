crosscheck_layer(ir Boost::headers fmt::fmt PkgConfig::re2 PkgConfig::utf8proc)
crosscheck_embed(ir validator_prelude vld/prelude.txt)
