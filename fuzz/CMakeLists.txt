# Each C file here is one libFuzzer target, build/fuzz/fuzz_NAME; scripts/fuzz runs them.
# Without the option they are only known to the linter.
file(GLOB sources CONFIGURE_DEPENDS *.c)
foreach(source IN LISTS sources)
  get_filename_component(name ${source} NAME_WE)
  add_executable(fuzz_${name} EXCLUDE_FROM_ALL ${source})
  target_link_libraries(fuzz_${name} PRIVATE spd_field)
  if(SPINDRIFT_FUZZ)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  endif()
endforeach()
target_link_libraries(fuzz_case PRIVATE spd_src)
