acousma_library(acousma_audio ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(acousma_audio
    PUBLIC Threads::Threads fmt::fmt PkgConfig::sndfile
    PRIVATE PkgConfig::fftw3f PkgConfig::soxr PkgConfig::portaudio-2.0 PkgConfig::rubberband
            ${CMAKE_DL_LIBS})
target_include_directories(acousma_audio SYSTEM PRIVATE ${libavformat_INCLUDE_DIRS}) # see files/libav.hpp
