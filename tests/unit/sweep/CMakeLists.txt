linklab_tests(sweep linklab::sweep)
target_include_directories(sweep_tests PRIVATE ${PROJECT_SOURCE_DIR}/common/sweep/src)
