linklab_tests(e2e linklab::net linklab::sweep linklab::files nlohmann_json::nlohmann_json)
linklab_subfolders(e2e_tests)
add_dependencies(e2e_tests linklab linklab-tx linklab-rx)

# Open MPI's own leaks and threads would fail a sanitized run.
set(mpirun "")
if(LINKLAB_MPI AND MPI_CXX_FOUND AND MPIEXEC_EXECUTABLE AND NOT LINKLAB_SANITIZE)
  set(mpirun ${MPIEXEC_EXECUTABLE})
endif()
target_compile_definitions(e2e_tests PRIVATE LINKLAB_MPIRUN="${mpirun}")
