pkg_check_modules(CRITERION IMPORTED_TARGET criterion)
if(NOT CRITERION_FOUND)
  message(STATUS "Criterion is missing, so the tests are not built")
  return()
endif()

# One Criterion program for each layer, build/tests/test_LAYER.
foreach(layer base field dynamics postproc src)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${layer}/*.c)
  if(sources)
    add_executable(test_${layer} ${sources})
    target_include_directories(test_${layer} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
    target_compile_definitions(test_${layer} PRIVATE SPD_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                                     SPD_BUILD_DIR="${PROJECT_BINARY_DIR}")
    target_link_libraries(test_${layer} PRIVATE spd_${layer} PkgConfig::CRITERION)
    add_test(NAME ${layer} COMMAND test_${layer})
  endif()
endforeach()
