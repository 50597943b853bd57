# Every library comes from the system; packages.txt names Debian's packages.
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(CLI11 REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
set(OpenGL_GL_PREFERENCE GLVND)
find_package(OpenGL REQUIRED)

foreach(module fftw3f sndfile soxr portaudio-2.0 alsa libpulse jack rubberband libavformat libswresample zlib
        libmysofa qhull_r libhwy pugixml liblo rtmidi stb imgui glfw3 fontconfig libsystemd libcurl netcdf yaml-cpp libxxhash taglib libebur128)
    pkg_check_modules(${module} REQUIRED IMPORTED_TARGET GLOBAL ${module})
endforeach()

find_library(ACOUSMA_DNNL dnnl REQUIRED DOC "oneDNN") # its CMake package would also ask for OpenCL's headers

find_file(ACOUSMA_DEFAULT_SOFA MIT_KEMAR_normal_pinna.sofa
    PATHS ${CMAKE_SYSTEM_PREFIX_PATH} PATH_SUFFIXES share/libmysofa REQUIRED DOC "The HRTF used when the user names none")

# netCDF is loaded at run time, by the version in its file's name.
file(REAL_PATH ${netcdf_LINK_LIBRARIES} netcdf_file)
string(REGEX MATCH "[.]so[.]([0-9]+)" netcdf_file ${netcdf_file})
set(ACOUSMA_NETCDF_VERSION ${CMAKE_MATCH_1})
