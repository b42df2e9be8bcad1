softhop_layer(hw hop_core m)
softhop_use(hop_hw jansson libarchive libgps libzmq SoapySDR)

# The sample path is written as plain loops, for the compiler to vectorise.
target_compile_options(hop_hw PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O3> -fopenmp-simd
                                      -fno-trapping-math -ffp-contract=fast)
