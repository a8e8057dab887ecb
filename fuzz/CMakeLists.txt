# Each C file here is one libFuzzer target, build/fuzz/fuzz_NAME; scripts/fuzz runs them.
# Without the option they are only known to the linter.
set(fuzzed spd_field)
if(SPINDRIFT_FUZZ)
  # The mean flow alone: instrumenting the vector kernels takes many minutes.
  file(GLOB_RECURSE flow_sources CONFIGURE_DEPENDS ../field/flow/*.c)
  add_library(spd_fuzzed STATIC ${flow_sources})
  target_include_directories(spd_fuzzed PUBLIC ../field)
  target_link_libraries(spd_fuzzed PUBLIC $<TARGET_PROPERTY:spd_field_objects,LINK_LIBRARIES>)
  target_link_options(spd_fuzzed INTERFACE -fsanitize=fuzzer)
  set(fuzzed spd_fuzzed)
endif()

file(GLOB sources CONFIGURE_DEPENDS *.c)
foreach(source IN LISTS sources)
  get_filename_component(name ${source} NAME_WE)
  add_executable(fuzz_${name} EXCLUDE_FROM_ALL ${source})
  target_link_libraries(fuzz_${name} PRIVATE ${fuzzed})
endforeach()
target_link_libraries(fuzz_case PRIVATE spd_src)
