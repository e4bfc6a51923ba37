# How every library and program of the project is built.

function(linklab_compile_options target)
  # Fused multiply-adds would make one seed give different noise on different processors.
  target_compile_options(${target} PRIVATE -ffp-contract=off -Wall -Wextra -Wpedantic -Wshadow
                                           -Wno-missing-field-initializers)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    target_compile_options(${target} PRIVATE -Wno-restrict)  # g++ 12 warns falsely of "literal" + std::string
  endif()
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_SYSTEM_PROCESSOR STREQUAL aarch64)
    target_compile_options(${target} PRIVATE -Wno-psabi)  # long notes on how g++ 9 passed arguments
  endif()
  if(APPLE)
    target_compile_definitions(${target} PRIVATE _LIBCPP_ENABLE_EXPERIMENTAL)  # std::jthread, before libc++ 20
  endif()
  if(LINKLAB_WERROR)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
  if(LINKLAB_SANITIZE)
    target_compile_options(${target} PRIVATE -fsanitize=${LINKLAB_SANITIZE} -fno-sanitize-recover=all
                                             -fno-omit-frame-pointer)
    target_compile_definitions(${target} PRIVATE _GLIBCXX_ASSERTIONS)
    target_link_options(${target} PUBLIC -fsanitize=${LINKLAB_SANITIZE})
  endif()
  if(LINKLAB_FUZZ)
    target_compile_options(${target} PRIVATE -O2 -fsanitize=fuzzer-no-link -fno-sanitize-coverage=stack-depth)
    # Tracing comparisons finds the numbers that binary formats look for. Elsewhere it only slows the sample loops.
    if(NOT target MATCHES "^linklab_(wire|files)$")
      target_compile_options(${target} PRIVATE -fno-sanitize-coverage=trace-cmp)
    endif()
  endif()
endfunction()

# linklab_library(NAME [COLD] [PUBLIC targets...] [PRIVATE targets...]) makes linklab::NAME from src/ and include/.
function(linklab_library name)
  cmake_parse_arguments(ARG "COLD" "" "PUBLIC;PRIVATE" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
  add_library(linklab_${name} STATIC ${sources})
  add_library(linklab::${name} ALIAS linklab_${name})
  target_include_directories(linklab_${name} PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> PRIVATE src)
  target_compile_features(linklab_${name} PUBLIC cxx_std_20)
  target_link_libraries(linklab_${name} PUBLIC ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE})
  linklab_compile_options(linklab_${name})

  # A library that never touches a sample builds much faster, and runs no slower, with less optimisation.
  if(ARG_COLD)
    target_compile_options(linklab_${name} PRIVATE $<IF:$<CONFIG:Debug>,-O0,-O1>)
  endif()

  # Highway compiles a kernel file once for each instruction set, so it cannot share a unity file.
  list(FILTER sources INCLUDE REGEX "_simd\\.cpp$")
  set_source_files_properties(${sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endfunction()

# linklab_program(NAME targets... [SOURCES patterns...]) makes a program, by default from the sources in this folder.
function(linklab_program name)
  cmake_parse_arguments(ARG "" "" SOURCES ${ARGN})
  if(NOT ARG_SOURCES)
    set(ARG_SOURCES *.cpp)
  endif()
  file(GLOB sources CONFIGURE_DEPENDS ${ARG_SOURCES})
  add_executable(${name} ${sources})
  target_link_libraries(${name} PRIVATE ${ARG_UNPARSED_ARGUMENTS})
  linklab_compile_options(${name})
endfunction()

# linklab_commands(NAME patterns...) makes a library of the commands that a program shares with the Python module.
function(linklab_commands name)
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  add_library(${name} STATIC ${sources})
  target_include_directories(${name} PUBLIC .)
  target_link_libraries(${name} PUBLIC linklab::cli)
  linklab_compile_options(${name})
endfunction()

# linklab_subfolders(NAME) adds the sources one folder down.
function(linklab_subfolders name)
  file(GLOB sources CONFIGURE_DEPENDS */*.cpp)
  target_sources(${name} PRIVATE ${sources})
  target_include_directories(${name} PRIVATE .)
endfunction()

# linklab_schemes(NAME folders...) writes add_NAME_schemes(), which calls add_FILE() for each src/FOLDER/FILE.cpp.
# Static constructors would not do: the linker drops them from a static library.
function(linklab_schemes name)
  foreach(folder ${ARGN})
    file(GLOB files CONFIGURE_DEPENDS src/${folder}/*.cpp)
    foreach(file ${files})
      get_filename_component(scheme ${file} NAME_WE)
      string(APPEND declarations "void add_${scheme}(Registry& registry);\n")
      string(APPEND calls "  add_${scheme}(registry);\n")
    endforeach()
  endforeach()
  configure_file(${PROJECT_SOURCE_DIR}/cmake/schemes.cpp.in schemes.cpp @ONLY)
  target_sources(linklab_${name} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/schemes.cpp)
endfunction()
