# Compiler settings, and the helpers with which each folder declares its library.

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

add_compile_definitions(_GNU_SOURCE SOFTHOP_VERSION="${PROJECT_VERSION}")
add_compile_options(-Wall -Wextra -Wshadow -Wformat=2 -Wvla -Wstrict-prototypes
                    -Wmissing-prototypes -fno-math-errno)
if(SOFTHOP_WERROR)
  add_compile_options(-Werror)
endif()
if(SOFTHOP_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link -w) # warnings are for `./dev lint`
endif()
if(SOFTHOP_SANITIZE OR SOFTHOP_FUZZ)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
endif()

# Gives a target every C file below the current folder, and the product's stricter warnings.
function(softhop_sources target)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
  target_sources(${target} PRIVATE ${sources})
  target_include_directories(${target} PUBLIC ${PROJECT_SOURCE_DIR})
  target_compile_options(${target} PRIVATE -Wconversion)
endfunction()

# softhop_layer(NAME [LIBRARY...]) makes the current folder the library hop_NAME.
function(softhop_layer name)
  add_library(hop_${name} STATIC)
  softhop_sources(hop_${name})
  target_link_libraries(hop_${name} PUBLIC ${ARGN})
endfunction()

# softhop_use(TARGET MODULE...) links a target to libraries that pkg-config knows.
function(softhop_use target)
  foreach(module IN LISTS ARGN)
    pkg_check_modules(${module} REQUIRED QUIET IMPORTED_TARGET GLOBAL ${module})
    target_link_libraries(${target} PUBLIC PkgConfig::${module})
  endforeach()
endfunction()
