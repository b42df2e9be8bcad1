find_library(LIQUID_LIBRARY liquid REQUIRED) # it has no pkg-config file
softhop_layer(phy hop_core ${LIQUID_LIBRARY} Threads::Threads m)

# The sample path is written as plain loops, for the compiler to vectorise.
target_compile_options(hop_phy PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O3> -fopenmp-simd
                                       -fno-trapping-math -ffp-contract=fast)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set_source_files_properties(kernels/avx2.c PROPERTIES COMPILE_OPTIONS "-mavx2;-mfma")
endif()
