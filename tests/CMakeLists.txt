# Each folder below that is named for a layer becomes one CUnit program, and each test_*.c in it one
# CTest test labelled "unit". Each e2e/test_*.py drives the built program, labelled "e2e".

file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(hop_test_support STATIC ${support})
target_compile_definitions(hop_test_support PUBLIC SOURCE_DIR="${PROJECT_SOURCE_DIR}")
softhop_use(hop_test_support cunit)

add_subdirectory(standin)

add_custom_target(unit_tests)
foreach(layer core phy mac net hw lab)
  if(TARGET hop_${layer})
    target_link_libraries(hop_test_support PUBLIC hop_${layer})
  endif()
  file(GLOB sources CONFIGURE_DEPENDS ${layer}/*.c)
  if(NOT sources)
    continue()
  endif()
  add_executable(test_${layer} ${sources})
  target_link_libraries(test_${layer} PRIVATE hop_test_support)
  add_dependencies(unit_tests test_${layer})
  file(GLOB suites CONFIGURE_DEPENDS ${layer}/test_*.c)
  foreach(file IN LISTS suites)
    get_filename_component(suite ${file} NAME_WE)
    add_test(NAME ${layer}/${suite} COMMAND test_${layer} ${suite})
    set_tests_properties(${layer}/${suite} PROPERTIES LABELS unit TIMEOUT 600)
  endforeach()
endforeach()

add_dependencies(test_hw standin_usrp)
target_compile_definitions(test_hw PRIVATE STANDIN_USRP="$<TARGET_FILE:standin_usrp>")

file(GLOB scripts CONFIGURE_DEPENDS e2e/test_*.py)
foreach(file IN LISTS scripts)
  get_filename_component(suite ${file} NAME_WE)
  add_test(NAME e2e/${suite} COMMAND /usr/bin/python3 -B -m unittest -v ${suite}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/e2e)
  set_tests_properties(e2e/${suite} PROPERTIES LABELS e2e TIMEOUT 600
                       ENVIRONMENT SOFTHOP=${PROJECT_BINARY_DIR}/softhop)
endforeach()

# Each bench/bench_*.c is a program that `./dev bench` runs.
file(GLOB benches CONFIGURE_DEPENDS bench/bench_*.c)
foreach(file IN LISTS benches)
  get_filename_component(name ${file} NAME_WE)
  add_executable(${name} ${file})
  target_link_libraries(${name} PRIVATE hop_test_support)
endforeach()

add_subdirectory(hackrf)
add_subdirectory(fuzz)
