linklab_library(core PRIVATE fmt::fmt hwy::hwy)
