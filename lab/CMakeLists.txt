linklab_program(linklab linklab::console)
