add_executable(softhop)
softhop_sources(softhop)
target_link_libraries(softhop PRIVATE hop_lab)
