linklab_tests(wire linklab::net)
