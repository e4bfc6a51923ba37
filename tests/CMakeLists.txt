find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

# In a build for another processor, the tests start each program through a script that names the emulator.
set(programs ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
if(CMAKE_CROSSCOMPILING_EMULATOR)
  set(programs ${CMAKE_CURRENT_BINARY_DIR}/emulated)
  list(JOIN CMAKE_CROSSCOMPILING_EMULATOR "' '" emulator)
  foreach(program linklab linklab-rx linklab-tx)
    file(GENERATE OUTPUT ${programs}/${program}
         CONTENT "#!/bin/sh\nexec '${emulator}' '$<TARGET_FILE:${program}>' \"$@\"\n"
         FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
  endforeach()
endif()

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(test_support PUBLIC linklab::link GTest::gmock GTest::gtest fmt::fmt)
target_compile_definitions(test_support PUBLIC LINKLAB_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                               LINKLAB_BIN_DIR="${programs}")
if(LINKLAB_SANITIZE)
  target_compile_definitions(test_support PUBLIC LINKLAB_SANITIZED)
endif()
linklab_compile_options(test_support)

# linklab_tests(NAME targets...) makes the program NAME_tests from the sources in this folder.
function(linklab_tests name)
  linklab_program(${name}_tests test_support GTest::gtest_main ${ARGN})
  set_target_properties(${name}_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  # Tests spend their time in the libraries. Optimising their own code would only slow the build.
  target_compile_options(${name}_tests PRIVATE -O0)
  gtest_discover_tests(${name}_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
                       PROPERTIES TIMEOUT 900 LABELS ${name})
endfunction()

file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt unit/*/CMakeLists.txt)
foreach(suite ${suites})
  get_filename_component(folder ${suite} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
