# Stand-ins for radios, and the air server that joins them to the IQ channel.

add_library(standin_link STATIC air_link.c)
target_link_libraries(standin_link PUBLIC hop_core m)

add_executable(standin_air air_server.c)
target_link_libraries(standin_air PRIVATE standin_link hop_lab)
