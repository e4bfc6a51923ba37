linklab_library(net PUBLIC linklab::wire PRIVATE Boost::headers fmt::fmt Threads::Threads)
