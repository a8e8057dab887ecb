cmake_minimum_required(VERSION 3.18)
project(spindrift VERSION 0.2.2 LANGUAGES C
        DESCRIPTION "Particles and fibers in turbulent air, on top of a RANS solution")

option(SPINDRIFT_WERROR "Treat warnings as errors" OFF)
option(SPINDRIFT_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(SPINDRIFT_FUZZ "Build the libFuzzer targets in fuzz/, with clang" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_definitions(_XOPEN_SOURCE=700 _DEFAULT_SOURCE SPD_VERSION="${PROJECT_VERSION}")
add_compile_options(-Wall -Wextra -Wshadow -Wstrict-prototypes -fno-math-errno)
if(SPINDRIFT_WERROR)
  add_compile_options(-Werror)
endif()
if(SPINDRIFT_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link -O1 -g)
endif()
if(SPINDRIFT_SANITIZE OR SPINDRIFT_FUZZ)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
endif()

include(cmake/dependencies.cmake)
include(cmake/layer.cmake)

add_subdirectory(base)
add_subdirectory(field)
add_subdirectory(dynamics)
add_subdirectory(postproc)
add_subdirectory(src)

# libspindrift: the public headers' functions, for use inside other solvers.
add_library(spindrift_shared SHARED $<TARGET_OBJECTS:spd_base_objects>
                                    $<TARGET_OBJECTS:spd_field_objects>
                                    $<TARGET_OBJECTS:spd_dynamics_objects>)
target_link_libraries(spindrift_shared PRIVATE spd_dynamics)
set_target_properties(spindrift_shared PROPERTIES OUTPUT_NAME spindrift
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})

include(cmake/install.cmake)
include(cmake/python.cmake)

add_subdirectory(bench)
add_subdirectory(fuzz)
include(CTest)
if(BUILD_TESTING)
  add_subdirectory(tests)
endif()
