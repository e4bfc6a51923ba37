linklab_program(linklab linklab::console)
target_link_libraries(linklab PRIVATE linklab::sweep linklab::net linklab::workbench)

if(LINKLAB_MPI AND MPI_CXX_FOUND)
  target_link_libraries(linklab PRIVATE MPI::MPI_CXX)
  target_compile_definitions(linklab PRIVATE LINKLAB_HAS_MPI)
endif()
