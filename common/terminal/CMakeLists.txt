linklab_library(terminal COLD PUBLIC linklab::input linklab::process linklab::report)
