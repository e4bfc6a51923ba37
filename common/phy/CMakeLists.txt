linklab_library(phy PUBLIC linklab::core PRIVATE fmt::fmt hwy::hwy)
linklab_schemes(phy scrambler line_code modulation)
