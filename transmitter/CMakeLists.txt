linklab_program(linklab-tx linklab::console linklab::net linklab::workbench)
