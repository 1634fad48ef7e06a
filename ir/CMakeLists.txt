crosscheck_layer(ir Boost::headers fmt::fmt PkgConfig::utf8proc)
