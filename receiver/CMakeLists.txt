linklab_program(linklab-rx linklab::cli linklab::workbench)
