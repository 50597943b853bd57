acousma_library(acousma_analysis ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/deprecated/analysis)
target_link_libraries(acousma_analysis PUBLIC acousma_spatial PRIVATE PkgConfig::libhwy Eigen3::Eigen)

# Highway includes these files once for each instruction set.
set_source_files_properties(separation/kernels.cpp songs/tiled_convolution.cpp songs/weight_matrix.cpp
    PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# Eigen is slow to compile, so this one should not wait for the rest of its folder.
set_source_files_properties(separation/ambience.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

set(song_model ${PROJECT_SOURCE_DIR}/assets/parts/songs.model)
set_source_files_properties(songs/song_model.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
    COMPILE_DEFINITIONS ACOUSMA_SONG_MODEL="${song_model}" OBJECT_DEPENDS ${song_model})
