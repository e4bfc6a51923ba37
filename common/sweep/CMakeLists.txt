linklab_library(sweep PUBLIC linklab::link PRIVATE linklab::phy $<BUILD_INTERFACE:Boost::headers> fmt::fmt Threads::Threads)
