# What `cmake --install` gives: the program with its flowgraphs, dissector and manual, and the modem
# as a shared library with one header.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

# The public header is phy/modem.h with core/mode.h written into it. The count of modes stays out,
# since it will grow.
set(header_parts ${PROJECT_SOURCE_DIR}/phy/modem.h ${PROJECT_SOURCE_DIR}/core/mode.h)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${header_parts})
file(READ core/mode.h modes)
string(REGEX REPLACE "^.*#include <stdbool.h>\n\n(.*)\n\n#endif\n$" "\\1" modes "${modes}")
string(REPLACE ",\n    HOP_MODE_COUNT" "" modes "${modes}")
file(READ phy/modem.h header)
string(REPLACE "#include \"core/mode.h\"" "${modes}" header "${header}")
set(public_header ${PROJECT_BINARY_DIR}/include/softhop/modem.h)
file(CONFIGURE OUTPUT ${public_header} CONTENT "@header@" @ONLY)

# The library exports the functions that the header declares, and nothing else.
string(REGEX REPLACE "/\\*([^*]|\\*+[^*/])*\\*+/|typedef [^;{]*;" "" declarations "${header}")
string(REGEX MATCHALL "hop_[a-z0-9_]+\\(" exports "${declarations}")
string(REPLACE "(" "" exports "${exports}")
set(export_map ${PROJECT_BINARY_DIR}/softhop-modem.map)
file(CONFIGURE OUTPUT ${export_map} CONTENT "{ global: @exports@; local: *; };\n" @ONLY)

# SOVERSION changes only if a caller could break.
add_library(softhop-modem SHARED $<TARGET_OBJECTS:hop_phy> core/mode.c)
set_target_properties(softhop-modem PROPERTIES SOVERSION 1 VERSION 1.${PROJECT_VERSION}
                                               LINK_DEPENDS ${export_map})
target_include_directories(softhop-modem INTERFACE $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>
                                                   $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(softhop-modem PRIVATE hop_phy)
target_link_options(softhop-modem PRIVATE LINKER:--version-script=${export_map})

# The pkg-config file finds the rest from its own place, so any --prefix works.
set(pkgconfig_folder ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig)
file(RELATIVE_PATH to_headers ${pkgconfig_folder} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/softhop-modem.pc.in softhop-modem.pc @ONLY)

install(TARGETS softhop)
install(TARGETS softhop-modem EXPORT softhop)
install(FILES ${public_header} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/softhop)
install(FILES ${PROJECT_BINARY_DIR}/softhop-modem.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# find_package(softhop) gives the target softhop::modem.
set(cmake_folder ${CMAKE_INSTALL_LIBDIR}/cmake/softhop)
set_target_properties(softhop-modem PROPERTIES EXPORT_NAME modem)
write_basic_package_version_file(softhop-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT softhop NAMESPACE softhop:: FILE softhop-config.cmake DESTINATION ${cmake_folder})
install(FILES ${PROJECT_BINARY_DIR}/softhop-config-version.cmake DESTINATION ${cmake_folder})

install(DIRECTORY flowgraphs wireshark DESTINATION ${CMAKE_INSTALL_DATADIR}/softhop)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs examples TYPE DOC PATTERN CMakeLists.txt EXCLUDE)
install(FILES packaging/softhop.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES packaging/softhop.bash RENAME softhop
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

# The unit names the program by its whole path, which is not known until the prefix is.
install(CODE "
  set(bin \"${CMAKE_INSTALL_BINDIR}\")
  cmake_path(ABSOLUTE_PATH bin BASE_DIRECTORY \"\${CMAKE_INSTALL_PREFIX}\")
  configure_file(\"${PROJECT_SOURCE_DIR}/packaging/softhop@.service.in\"
                 \"${PROJECT_BINARY_DIR}/softhop@.service\" @ONLY)")
install(FILES ${PROJECT_BINARY_DIR}/softhop@.service DESTINATION lib/systemd/system)

# Whoever has built the program can install.
add_dependencies(softhop softhop-modem)
