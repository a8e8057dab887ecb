# The Python package, and the library through which it reads case files.
add_library(spindrift_case SHARED ${PROJECT_SOURCE_DIR}/src/binding/case_options.c)
target_link_libraries(spindrift_case PRIVATE spd_src)
target_link_options(spindrift_case PRIVATE LINKER:--exclude-libs,ALL LINKER:--as-needed)
set_target_properties(spindrift_case PROPERTIES OUTPUT_NAME spindrift-case)

install(TARGETS spindrift_case LIBRARY DESTINATION lib/spindrift)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/postproc/spindrift DESTINATION lib/python3/dist-packages
        PATTERN __pycache__ EXCLUDE)
spd_link_in_build(${PROJECT_SOURCE_DIR}/postproc/spindrift lib/python3/dist-packages/spindrift)
