# Debian's SoapyHackRF over a stand-in for libhackrf. These tests are a program of their own, because
# the stand-in takes over one of the process's clocks.

find_path(HACKRF_HEADERS libhackrf/hackrf.h)
find_file(HACKRF_MODULE libHackRFSupport.so PATH_SUFFIXES SoapySDR/modules0.8
          PATHS /usr/lib/${CMAKE_LIBRARY_ARCHITECTURE} /usr/local/lib)
if(NOT HACKRF_HEADERS OR NOT HACKRF_MODULE)
  message(STATUS "No HackRF tests: install libhackrf-dev and soapysdr0.8-module-hackrf")
  return()
endif()

file(GLOB model CONFIGURE_DEPENDS ../standin/hackrf_*.c)
add_library(standin_hackrf SHARED ${model})
target_link_libraries(standin_hackrf PRIVATE standin_link hop_hw ${CMAKE_DL_LIBS})
target_compile_options(standin_hackrf PRIVATE -O3)
target_link_options(standin_hackrf PRIVATE LINKER:--exclude-libs,ALL LINKER:--as-needed)
set_target_properties(standin_hackrf PROPERTIES OUTPUT_NAME hackrf SOVERSION 0
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/standin)

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(test_hackrf ${sources})
target_compile_definitions(test_hackrf PRIVATE HACKRF_MODULE="${HACKRF_MODULE}")
target_link_libraries(test_hackrf PRIVATE standin_hackrf hop_test_support)
add_dependencies(unit_tests test_hackrf)
foreach(suite test_sending test_receiving)
  add_test(NAME hackrf/${suite} COMMAND test_hackrf ${suite})
  set_tests_properties(hackrf/${suite} PROPERTIES LABELS unit TIMEOUT 600)
endforeach()
