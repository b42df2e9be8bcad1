add_executable(softhop)
softhop_sources(softhop)
target_link_libraries(softhop PRIVATE hop_lab)

# tools/ holds programs of their own, for developers.
get_target_property(sources softhop SOURCES)
list(FILTER sources EXCLUDE REGEX "/apps/tools/[^/]*$")
set_target_properties(softhop PROPERTIES SOURCES "${sources}")

add_executable(measure_curves tools/curves.c)
target_link_libraries(measure_curves PRIVATE hop_lab)
add_custom_target(curves measure_curves ${PROJECT_SOURCE_DIR}/lab/frame/measured.c
                  COMMENT "Measuring the modem: about 20 s of CPU time" VERBATIM)
