pybind11_add_module(_core NO_EXTRAS src/module.cpp)
target_link_libraries(_core PRIVATE lab_commands transmitter_commands)
target_compile_definitions(_core PRIVATE LINKLAB_VERSION="${PROJECT_VERSION}")
linklab_compile_options(_core)
# A conda environment's libraries lie where the loader does not look.
set_target_properties(_core PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

# The type stubs come from the flags, as the docstrings do.
file(GLOB package CONFIGURE_DEPENDS linklab/*.py)
set(stub ${CMAKE_CURRENT_BINARY_DIR}/__init__.pyi)
add_custom_command(
  OUTPUT ${stub}
  COMMAND Python::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/write_stub.py $<TARGET_FILE_DIR:_core> ${stub}
  DEPENDS _core write_stub.py ${package}
  COMMENT "Writing the type stubs"
  VERBATIM)
add_custom_target(python_stub ALL DEPENDS ${stub})

install(TARGETS _core DESTINATION linklab COMPONENT python)
install(FILES ${stub} DESTINATION linklab COMPONENT python)
