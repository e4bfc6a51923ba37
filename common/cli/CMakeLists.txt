linklab_library(cli COLD PUBLIC linklab::net linklab::terminal PRIVATE tomlplusplus::tomlplusplus)
target_compile_definitions(linklab_cli PRIVATE LINKLAB_VERSION="${PROJECT_VERSION}")
