linklab_commands(transmitter_commands send_command.cpp sender.cpp)

if(LINKLAB_PROGRAMS)
  linklab_program(linklab-tx transmitter_commands linklab::workbench SOURCES main.cpp)
endif()
