linklab_tests(channel linklab::channel linklab::phy)
