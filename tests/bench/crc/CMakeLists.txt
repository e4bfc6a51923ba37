linklab_program(crc_speed linklab::link PkgConfig::linklab_deflate)
set_target_properties(crc_speed PROPERTIES EXCLUDE_FROM_ALL ON RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
