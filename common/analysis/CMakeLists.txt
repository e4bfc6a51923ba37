linklab_library(analysis PUBLIC linklab::core PRIVATE fmt::fmt kissfft::kissfft)
