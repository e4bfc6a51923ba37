linklab_tests(terminal linklab::terminal)
