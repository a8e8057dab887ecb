option(SPINDRIFT_REQUIRE_TESTS "Fail if a tool that the tests need is missing" OFF)
if(SPINDRIFT_REQUIRE_TESTS)
  set(missing_tool FATAL_ERROR)
else()
  set(missing_tool STATUS)
endif()

# Slow tests are left out under the sanitizers.
if(SPINDRIFT_SANITIZE)
  set(criterion_filter "--filter=!(slow_*)/*")
  set(pytest_filter -m "not slow")
endif()

# One Criterion program for each layer, build/tests/test_LAYER.
pkg_check_modules(CRITERION IMPORTED_TARGET criterion)
if(CRITERION_FOUND)
  foreach(layer base field dynamics postproc src)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${layer}/*.c)
    if(sources)
      add_executable(test_${layer} ${sources})
      target_include_directories(test_${layer} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
      target_compile_definitions(test_${layer} PRIVATE SPD_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                                       SPD_BUILD_DIR="${PROJECT_BINARY_DIR}")
      target_link_libraries(test_${layer} PRIVATE spd_${layer} PkgConfig::CRITERION)
      add_test(NAME ${layer} COMMAND test_${layer} ${criterion_filter})
    endif()
  endforeach()
else()
  message(${missing_tool} "Criterion is missing, so the tests in C are left out")
endif()

# The first python3 on the path need not be the one that has the system's modules.
foreach(python $ENV{PYTHON} python3 /usr/bin/python3)
  if(NOT SPINDRIFT_TEST_PYTHON)
    execute_process(COMMAND ${python} -c "import pytest, h5py, xarray, yaml, sys; print(sys.executable)"
                    OUTPUT_VARIABLE found OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
    set(SPINDRIFT_TEST_PYTHON "${found}" CACHE FILEPATH "The Python that runs pytest" FORCE)
  endif()
endforeach()

# Each test_*.py is one test, which uses the program as a user does.
if(SPINDRIFT_TEST_PYTHON)
  file(GLOB_RECURSE scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test_*.py)
  foreach(script IN LISTS scripts)
    string(REGEX REPLACE "test_([^/]*)\\.py$" "\\1" name ${script})
    add_test(NAME ${name} COMMAND ${SPINDRIFT_TEST_PYTHON} -B -m pytest -q ${pytest_filter}
                                  ${CMAKE_CURRENT_SOURCE_DIR}/${script})
    # pytest gives 5 if the filter leaves nothing to run.
    set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 5 TIMEOUT 600
                         ENVIRONMENT "SPINDRIFT=$<TARGET_FILE:spindrift>")
  endforeach()
else()
  message(${missing_tool} "No Python has pytest, h5py, xarray and yaml, so its tests are left out")
endif()
