linklab_program(linklab-rx linklab::console linklab::net linklab::workbench)
