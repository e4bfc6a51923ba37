linklab_library(figure COLD PUBLIC linklab::link PRIVATE fmt::fmt PkgConfig::cairo)
