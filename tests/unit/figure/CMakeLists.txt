linklab_tests(figure linklab::figure)
