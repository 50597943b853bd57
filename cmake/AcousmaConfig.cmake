# find_package(Acousma) gives Acousma::acousma, for <acousma.hpp>, and the libraries under it: Acousma::audio,
# Acousma::spatial and Acousma::analysis.
include(CMakeFindDependencyMacro)
find_dependency(Threads)
find_dependency(fmt)
find_dependency(Eigen3 NO_MODULE)
find_dependency(PkgConfig)
foreach(module fftw3f sndfile soxr rubberband libmysofa qhull_r libhwy zlib)
    pkg_check_modules(${module} REQUIRED QUIET IMPORTED_TARGET ${module})
endforeach()
include(${CMAKE_CURRENT_LIST_DIR}/AcousmaTargets.cmake)

# Only Acousma::acousma needs these, so a program that does without it need not have them.
set(Acousma_acousma_FOUND TRUE)
foreach(module pugixml liblo rtmidi stb yaml-cpp libxxhash taglib libebur128)
    pkg_check_modules(${module} QUIET IMPORTED_TARGET ${module})
    if(NOT ${module}_FOUND)
        set(Acousma_acousma_FOUND FALSE)
        message(STATUS "Acousma::acousma is left out, because ${module} was not found")
    endif()
endforeach()
if(Acousma_acousma_FOUND)
    include(${CMAKE_CURRENT_LIST_DIR}/AcousmaRemixTargets.cmake)
endif()
