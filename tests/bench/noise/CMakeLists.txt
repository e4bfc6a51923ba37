linklab_program(noise_speed linklab::channel linklab::phy)
set_target_properties(noise_speed PROPERTIES EXCLUDE_FROM_ALL ON RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
