linklab_tests(files linklab::files)
