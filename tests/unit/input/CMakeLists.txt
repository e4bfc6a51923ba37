linklab_tests(input linklab::input)
