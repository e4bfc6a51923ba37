linklab_library(input COLD PUBLIC linklab::link linklab::files PRIVATE fmt::fmt)
