# `cpack` makes two Debian packages: linklab with the programs, and liblinklab-dev with the library.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The linklab developers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "simulator of the data-link and physical layers")
set(CPACK_STRIP_FILES ON)
set(CPACK_PRE_BUILD_SCRIPTS ${PROJECT_SOURCE_DIR}/cmake/debian_layout.cmake)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE
                                                WORLD_READ WORLD_EXECUTE)

set(CPACK_DEBIAN_PROGRAMS_PACKAGE_NAME linklab)
set(CPACK_DEBIAN_PROGRAMS_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PROGRAMS_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PROGRAMS_PACKAGE_DEPENDS fonts-dejavu-core)  # for the text in PNG and PDF figures
set(CPACK_DEBIAN_PROGRAMS_PACKAGE_SUGGESTS "liblinklab-dev, python3")
if(LINKLAB_MPI AND MPI_CXX_FOUND)
  string(APPEND CPACK_DEBIAN_PROGRAMS_PACKAGE_SUGGESTS ", openmpi-bin")
endif()
set(CPACK_DEBIAN_PROGRAMS_DESCRIPTION
    "linklab-tx frames, guards, line-codes and modulates a message, and linklab-rx
adds noise and decodes it. linklab sweeps error rates, draws figures, analyses
line codes, decodes recordings and serves a workbench for the browser.")

set(CPACK_DEBIAN_LIBRARY_PACKAGE_NAME liblinklab-dev)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_DEPENDS "libdeflate-dev, libfmt-dev, libhwy-dev, libutf8proc-dev, pkg-config")
set(CPACK_DEBIAN_LIBRARY_DESCRIPTION
    "The C++20 headers, static libraries and CMake files that run linklab's links,
sweeps and line code analysis in your own program.")

include(CPack)
