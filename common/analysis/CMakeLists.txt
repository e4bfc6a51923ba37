linklab_library(analysis PUBLIC linklab::link PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen> fmt::fmt)
