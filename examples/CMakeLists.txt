# Built as a user would build it: on the public header and the shared library alone.
add_executable(example_loopback loopback.c)
target_link_libraries(example_loopback PRIVATE softhop-modem)
