linklab_library(wire PUBLIC linklab::link PRIVATE cereal::cereal fmt::fmt)
