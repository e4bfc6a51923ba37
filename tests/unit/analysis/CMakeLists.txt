linklab_tests(analysis linklab::analysis)
