spd_add_layer(spd_src spd_dynamics spd_postproc PkgConfig::YAML OpenMP::OpenMP_C)

add_executable(spindrift main.c)
target_link_libraries(spindrift PRIVATE spd_src)
set_target_properties(spindrift PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
