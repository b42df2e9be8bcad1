cmake_minimum_required(VERSION 3.20)
project(softhop VERSION 0.1.0 LANGUAGES C)

option(SOFTHOP_WERROR "Treat compiler warnings as errors" OFF)
option(SOFTHOP_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
option(SOFTHOP_FUZZ "Build the fuzz targets for libFuzzer; needs clang" OFF)
option(SOFTHOP_TESTS "Build the tests and benchmarks" ON)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "" FORCE)
endif()

find_program(CCACHE ccache)
if(CCACHE)
  set(CMAKE_C_COMPILER_LAUNCHER ${CCACHE})
endif()

include(cmake/layer.cmake)

foreach(folder core phy mac net hw lab apps)
  if(EXISTS ${PROJECT_SOURCE_DIR}/${folder}/CMakeLists.txt)
    add_subdirectory(${folder})
  endif()
endforeach()

include(cmake/install.cmake)
include(cmake/package.cmake)
add_subdirectory(examples)

if(SOFTHOP_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
