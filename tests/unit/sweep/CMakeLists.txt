linklab_tests(sweep linklab::sweep)
