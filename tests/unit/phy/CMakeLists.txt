linklab_tests(phy linklab::channel linklab::phy)
target_include_directories(phy_tests PRIVATE ${PROJECT_SOURCE_DIR}/common/phy/src)
