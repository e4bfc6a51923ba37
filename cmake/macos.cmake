# A toolchain for scripts/test-portable. Zig's Clang brings the headers of macOS, so it can compile for it, but not link.
set(CMAKE_SYSTEM_NAME Darwin)
set(CMAKE_SYSTEM_PROCESSOR arm64)
set(CMAKE_CXX_COMPILER zig c++ -target aarch64-macos.13.0)
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
set(CMAKE_INSTALL_NAME_TOOL false)
set(CMAKE_CXX_LINK_EXECUTABLE "touch <TARGET>")  # some tests are compiled only after the programs are linked
