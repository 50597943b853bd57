# Only Acousma::acousma links it, so that programs built on the other libraries need no oneDNN.
acousma_library(acousma_demucs ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(acousma_demucs PUBLIC acousma_analysis PRIVATE PkgConfig::libhwy ${ACOUSMA_DNNL} ${CMAKE_DL_LIBS})

# Highway includes this file once for each instruction set.
set_source_files_properties(kernels.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
