acousma_library(acousma_audio ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(acousma_audio
    PUBLIC Threads::Threads fmt::fmt PkgConfig::sndfile
    PRIVATE PkgConfig::fftw3f PkgConfig::soxr PkgConfig::rubberband PkgConfig::zlib
            ${CMAKE_DL_LIBS})

# The headers in deprecated/ are included by the paths that they have once installed.
target_include_directories(acousma_audio PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/deprecated>)

# These are loaded at run time, so only their headers are needed here.
target_include_directories(acousma_audio SYSTEM PRIVATE ${libavformat_INCLUDE_DIRS} ${portaudio-2.0_INCLUDE_DIRS}
    ${alsa_INCLUDE_DIRS} ${libpulse_INCLUDE_DIRS} ${jack_INCLUDE_DIRS})
