linklab_library(sweep PUBLIC linklab::link PRIVATE linklab::phy Boost::headers fmt::fmt Threads::Threads)
