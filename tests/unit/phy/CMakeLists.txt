linklab_tests(phy linklab::phy)
