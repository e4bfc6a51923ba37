linklab_tests(console linklab::console)
