linklab_tests(report linklab::report)
