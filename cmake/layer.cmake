# Makes the calling folder a static library NAME. Only the layers and libraries listed after NAME
# are on its include path, so an include against the direction of dependencies fails to build.
function(spd_add_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
  list(FILTER sources EXCLUDE REGEX "/main\\.c$")
  add_library(${name}_objects OBJECT ${sources})
  target_include_directories(${name}_objects PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(${name}_objects PUBLIC ${ARGN})
  add_library(${name} STATIC)
  target_link_libraries(${name} PUBLIC ${name}_objects)
endfunction()
