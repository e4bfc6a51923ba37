linklab_tests(datalink linklab::phy)
