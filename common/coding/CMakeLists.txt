linklab_library(coding PUBLIC linklab::core PRIVATE fmt::fmt hwy::hwy PkgConfig::linklab_deflate)
linklab_schemes(coding detector corrector)
target_compile_options(linklab_coding PRIVATE -fno-trapping-math)  # so that comparisons vectorise
