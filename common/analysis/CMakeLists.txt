linklab_library(analysis PUBLIC linklab::link PRIVATE fmt::fmt kissfft::kissfft)
