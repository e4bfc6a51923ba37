linklab_tests(link linklab::phy)
