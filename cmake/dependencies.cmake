# scripts/packages.txt has the Debian name of each, and environment.yml the conda-forge name.
# linklab-config.cmake.in repeats those that the libraries link.

if(POLICY CMP0167)
  cmake_policy(SET CMP0167 OLD)  # conda-forge's Boost headers come without Boost's own CMake files
endif()

# find_package(NAME VERSION) would not do: several libraries refuse to stand in for their own earlier major version.
macro(linklab_require name minimum)
  find_package(${name} REQUIRED)
  if(${name}_VERSION AND ${name}_VERSION VERSION_LESS ${minimum})
    message(FATAL_ERROR "linklab needs ${name} ${minimum} or later, and found ${${name}_VERSION}. "
                        "scripts/demo fetches a newer one: see docs/install.md.")
  endif()
endmacro()

if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 12)
  message(FATAL_ERROR "linklab needs g++ 12 or later, and found ${CMAKE_CXX_COMPILER_VERSION}. "
                      "scripts/demo fetches a newer one: see docs/install.md.")
endif()

find_package(Threads REQUIRED)
find_package(Iconv REQUIRED)
find_package(PkgConfig REQUIRED)
linklab_require(Boost 1.74)
linklab_require(Eigen3 3.4)
linklab_require(FastFloat 3.4)
linklab_require(fmt 9.1)
linklab_require(hwy 1.0.3)
pkg_check_modules(linklab_deflate REQUIRED IMPORTED_TARGET libdeflate)
pkg_check_modules(linklab_utf8proc REQUIRED IMPORTED_TARGET libutf8proc)

if(LINKLAB_PROGRAMS OR LINKLAB_PYTHON)
  linklab_require(cereal 1.3)
  linklab_require(nlohmann_json 3.11)
  linklab_require(spdlog 1.10)
  linklab_require(tomlplusplus 3.3)
  pkg_check_modules(cairo REQUIRED IMPORTED_TARGET cairo>=1.16)
  pkg_check_modules(sndfile REQUIRED IMPORTED_TARGET sndfile)
  pkg_check_modules(zip REQUIRED IMPORTED_TARGET libzip)
endif()

if(LINKLAB_PYTHON)
  find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
  linklab_require(pybind11 2.10)
endif()

if(LINKLAB_PROGRAMS AND LINKLAB_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
endif()
