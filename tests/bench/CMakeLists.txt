linklab_program(stage_speed linklab::link)
set_target_properties(stage_speed PROPERTIES EXCLUDE_FROM_ALL ON RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)

add_subdirectory(crc)
add_subdirectory(noise)
