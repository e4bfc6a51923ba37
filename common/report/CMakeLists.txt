linklab_library(report COLD PUBLIC linklab::analysis linklab::figure linklab::sweep fmt::fmt
                       PRIVATE nlohmann_json::nlohmann_json)
