linklab_tests(core)
