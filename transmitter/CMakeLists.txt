linklab_program(linklab-tx linklab::console linklab::net)
