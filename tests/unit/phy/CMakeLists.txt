linklab_tests(phy linklab::channel linklab::phy)
