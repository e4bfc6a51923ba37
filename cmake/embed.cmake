# cmake -DLIST=FILE -DOUTPUT=FILE -P embed.cmake writes a source file that holds the workbench's files.
# LIST has a line "URL=PATH" for each.
file(STRINGS ${LIST} entries ENCODING UTF-8)
foreach(entry ${entries})
  string(REGEX MATCH "^([^=]+)=(.+)$" entry "${entry}")
  set(url ${CMAKE_MATCH_1})
  file(READ ${CMAKE_MATCH_2} contents)
  string(APPEND rows "      {\"${url}\", R\"embedded(${contents})embedded\"sv},\n")
endforeach()

file(WRITE ${OUTPUT} "// Written by cmake/embed.cmake.
#include \"http/page_files.hpp\"

std::span<const linklab::PageFile> linklab::page_files() {
  using namespace std::string_view_literals;
  static constexpr PageFile files[] = {
${rows}  };
  return files;
}
")
