linklab_tests(coding linklab::channel linklab::coding linklab::phy)
target_include_directories(coding_tests PRIVATE ${PROJECT_SOURCE_DIR}/common/coding/src)
