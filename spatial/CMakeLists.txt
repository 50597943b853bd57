acousma_library(acousma_spatial ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(acousma_spatial PUBLIC acousma_audio PRIVATE PkgConfig::libmysofa PkgConfig::qhull_r)
target_include_directories(acousma_spatial SYSTEM PRIVATE ${netcdf_INCLUDE_DIRS}) # it is loaded at run time
target_compile_definitions(acousma_spatial PRIVATE
    ACOUSMA_DEFAULT_SOFA="${ACOUSMA_DEFAULT_SOFA}" ACOUSMA_NETCDF="libnetcdf.so.${ACOUSMA_NETCDF_VERSION}")
