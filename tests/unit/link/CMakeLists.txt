linklab_tests(link)
