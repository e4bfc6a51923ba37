linklab_tests(workbench linklab::workbench nlohmann_json::nlohmann_json)
target_include_directories(workbench_tests PRIVATE ${PROJECT_SOURCE_DIR}/common/workbench/src)
