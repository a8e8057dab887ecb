spd_add_layer(spd_base m ZLIB::ZLIB)
target_include_directories(spd_base_objects PUBLIC ${PROJECT_SOURCE_DIR}/include)
target_include_directories(spd_base_objects SYSTEM PUBLIC ${RANDOM123_INCLUDE_DIR})
