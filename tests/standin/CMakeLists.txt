# Stand-ins for radios, and the air server that joins them to the IQ channel.

add_library(standin_link STATIC air_link.c)
target_link_libraries(standin_link PUBLIC hop_core m)

add_executable(standin_air air_server.c)
target_link_libraries(standin_air PRIVATE standin_link hop_lab)

# SoapySDR's modules must be C++, which takes none of the warnings about prototypes.
enable_language(CXX)
add_library(standin_usrp MODULE usrp.c usrp_module.cpp)
target_link_libraries(standin_usrp PRIVATE standin_link hop_hw)
get_target_property(options standin_usrp COMPILE_OPTIONS)
list(FILTER options EXCLUDE REGEX prototypes)
set_target_properties(standin_usrp PROPERTIES COMPILE_OPTIONS "${options}" CXX_STANDARD 17
                                              LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
