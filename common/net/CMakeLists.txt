linklab_library(net COLD PUBLIC linklab::wire PRIVATE Boost::headers fmt::fmt Threads::Threads)
