linklab_library(link PUBLIC linklab::core PRIVATE linklab::channel linklab::coding linklab::datalink linklab::phy fmt::fmt)
