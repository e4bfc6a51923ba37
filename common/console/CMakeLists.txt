linklab_library(console COLD PUBLIC linklab::link linklab::analysis linklab::figure linklab::sweep linklab::files
                                    linklab::net fmt::fmt
                        PRIVATE nlohmann_json::nlohmann_json spdlog::spdlog tomlplusplus::tomlplusplus)
target_compile_definitions(linklab_console PRIVATE LINKLAB_VERSION="${PROJECT_VERSION}")
