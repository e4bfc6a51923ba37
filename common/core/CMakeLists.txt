linklab_library(core PRIVATE $<BUILD_INTERFACE:FastFloat::fast_float> fmt::fmt hwy::hwy Iconv::Iconv
                             PkgConfig::linklab_utf8proc)
