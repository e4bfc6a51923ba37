linklab_library(link PUBLIC linklab::core PRIVATE linklab::datalink linklab::phy fmt::fmt)
