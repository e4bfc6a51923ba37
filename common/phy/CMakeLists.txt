linklab_library(phy PUBLIC linklab::core PRIVATE $<BUILD_INTERFACE:Boost::headers> fmt::fmt hwy::hwy)
linklab_schemes(phy scrambler line_code modulation)
# Nothing here reads errno or traps, and comparisons and square roots only vectorise without them. No result changes.
target_compile_options(linklab_phy PRIVATE -fno-trapping-math -fno-math-errno)
