linklab_library(sweep PUBLIC linklab::link PRIVATE linklab::channel $<BUILD_INTERFACE:Boost::headers> fmt::fmt Threads::Threads)
