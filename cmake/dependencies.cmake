find_package(PkgConfig REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS C)
find_package(GSL REQUIRED)
find_package(HDF5 REQUIRED COMPONENTS C HL)
find_package(ZLIB REQUIRED)
pkg_check_modules(YAML REQUIRED IMPORTED_TARGET yaml-0.1)
pkg_check_modules(MUPARSER REQUIRED IMPORTED_TARGET muparser)
find_path(RANDOM123_INCLUDE_DIR Random123/philox.h REQUIRED)

# SUNDIALS' own CMake package pulls in MPI and more on Debian; CVODE's library is all we need.
find_path(CVODE_INCLUDE_DIR cvode/cvode.h REQUIRED)
find_library(CVODE_LIBRARY sundials_cvode REQUIRED)
find_library(SUNDIALS_CORE_LIBRARY sundials_core) # from SUNDIALS 7
add_library(cvode INTERFACE)
target_include_directories(cvode SYSTEM INTERFACE ${CVODE_INCLUDE_DIR})
target_link_libraries(cvode INTERFACE ${CVODE_LIBRARY})
if(SUNDIALS_CORE_LIBRARY)
  target_link_libraries(cvode INTERFACE ${SUNDIALS_CORE_LIBRARY})
endif()

add_library(hdf5_hl_c INTERFACE)
target_include_directories(hdf5_hl_c SYSTEM INTERFACE ${HDF5_INCLUDE_DIRS})
target_link_libraries(hdf5_hl_c INTERFACE ${HDF5_HL_LIBRARIES} ${HDF5_LIBRARIES})
