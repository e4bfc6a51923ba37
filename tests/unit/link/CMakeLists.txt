linklab_tests(link linklab::channel linklab::phy)
