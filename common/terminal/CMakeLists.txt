linklab_library(terminal COLD PUBLIC linklab::input linklab::process linklab::report
                              PRIVATE PkgConfig::linklab_utf8proc)
