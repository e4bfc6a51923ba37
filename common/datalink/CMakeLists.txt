linklab_library(datalink PUBLIC linklab::core PRIVATE fmt::fmt)
linklab_schemes(datalink framing detector corrector)
