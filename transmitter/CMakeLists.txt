linklab_program(linklab-tx linklab::cli linklab::workbench)
