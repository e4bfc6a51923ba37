linklab_library(process COLD PUBLIC linklab::core PRIVATE spdlog::spdlog)
