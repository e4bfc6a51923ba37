linklab_tests(coding linklab::channel)
