linklab_library(datalink PUBLIC linklab::core PRIVATE fmt::fmt hwy::hwy PkgConfig::linklab_deflate)
linklab_schemes(datalink framing detector corrector)
target_compile_options(linklab_datalink PRIVATE -fno-trapping-math)  # so that comparisons vectorise
