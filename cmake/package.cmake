# `cpack` in the build folder makes a Debian package of all that install.cmake installs.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "softhop maintainers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "mobile mesh radio stack whose calls survive a fading link")
set(CPACK_PACKAGE_DESCRIPTION "A modem, a TDMA MAC and a network layer for SoapySDR radios,
with a simulated channel on which to measure them.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION hamradio)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS codec2-examples) # the demo's speech
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "soapysdr-module-uhd, soapysdr-module-hackrf, gpsd, wireshark")
set(CPACK_SOURCE_GENERATOR "")
include(CPack)
