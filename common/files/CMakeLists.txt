linklab_library(files PUBLIC linklab::core PRIVATE fmt::fmt)
