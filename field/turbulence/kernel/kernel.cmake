# One kernel source, compiled once for each instruction set and chosen at run time.
# No implicit fused multiply-add: every path must draw the very same wave vectors.
set(kernel_options -ffp-contract=off)
set_source_files_properties(turbulence/kernel/portable.c PROPERTIES COMPILE_OPTIONS "${kernel_options}")
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set_source_files_properties(turbulence/kernel/avx2.c PROPERTIES
                              COMPILE_OPTIONS "${kernel_options};-mavx2;-mfma")
  set_source_files_properties(turbulence/kernel/avx512.c PROPERTIES
                              COMPILE_OPTIONS "${kernel_options};-mavx512f;-mavx512dq;-mfma")
endif()
