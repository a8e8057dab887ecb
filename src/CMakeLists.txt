spd_add_layer(spd_src spd_dynamics spd_postproc PkgConfig::YAML OpenMP::OpenMP_C)

# run/ranks.h has two implementations, of which one is built.
option(SPINDRIFT_MPI "Use MPI if it is found" ON)
if(SPINDRIFT_MPI)
  find_package(MPI COMPONENTS C)
endif()
if(SPINDRIFT_MPI AND MPI_C_FOUND)
  target_link_libraries(spd_src_objects PUBLIC MPI::MPI_C)
  set(unused run/one_rank.c)
else()
  file(GLOB unused run/mpi/*.c)
endif()
set_source_files_properties(${unused} PROPERTIES HEADER_FILE_ONLY ON)

add_executable(spindrift main.c)
target_link_libraries(spindrift PRIVATE spd_src)
set_target_properties(spindrift PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_executable(write_manual manual/main.c)
target_link_libraries(write_manual PRIVATE spd_src)
add_custom_command(OUTPUT spindrift.1 spindrift.bash COMMAND write_manual spindrift.1 spindrift.bash
                   DEPENDS write_manual)
add_custom_target(manual ALL DEPENDS spindrift.1 spindrift.bash)
