# Two components: the program, and the libraries for other programs to build on.
include(CMakePackageConfigHelpers)

install(TARGETS acousma COMPONENT program)
install(FILES assets/demo/demo.ogg DESTINATION share/acousma COMPONENT program)
install(DIRECTORY assets/schemas DESTINATION share/acousma COMPONENT program)
install(FILES assets/desktop/acousma.desktop DESTINATION share/applications COMPONENT program)
install(FILES assets/desktop/acousma.svg DESTINATION share/icons/hicolor/scalable/apps COMPONENT program)
install(FILES assets/desktop/acousma.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT program)
install(FILES README.md LICENSE DESTINATION share/doc/acousma COMPONENT program)
install(DIRECTORY docs DESTINATION share/doc/acousma COMPONENT program)
install(FILES deprecated/README.md DESTINATION share/doc/acousma/deprecated COMPONENT program)

foreach(library audio spatial analysis)
    set_target_properties(acousma_${library} PROPERTIES EXPORT_NAME ${library})
    install(TARGETS acousma_${library} EXPORT Acousma COMPONENT libraries
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/acousma)
endforeach()
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS cmake/installed_headers.txt)
file(STRINGS cmake/installed_headers.txt headers REGEX "^[^#]*hpp$")
foreach(header ${headers})
    cmake_path(GET header PARENT_PATH folder)
    if(EXISTS ${PROJECT_SOURCE_DIR}/deprecated/${header})
        set(header deprecated/${header})
    endif()
    install(FILES ${header} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/acousma/${folder} COMPONENT libraries)
endforeach()
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Acousma)

# Of these two, only acousma.hpp is public.
set_target_properties(acousma_app PROPERTIES EXPORT_NAME acousma)
install(TARGETS acousma_app acousma_demucs EXPORT AcousmaRemix COMPONENT libraries
    INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/acousma)
install(FILES app/api/acousma.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/acousma COMPONENT libraries)
install(EXPORT AcousmaRemix NAMESPACE Acousma:: FILE AcousmaRemixTargets.cmake DESTINATION ${package_folder}
    COMPONENT libraries)
write_basic_package_version_file(AcousmaConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT Acousma NAMESPACE Acousma:: FILE AcousmaTargets.cmake DESTINATION ${package_folder} COMPONENT libraries)
install(FILES cmake/AcousmaConfig.cmake ${PROJECT_BINARY_DIR}/AcousmaConfigVersion.cmake
    DESTINATION ${package_folder} COMPONENT libraries)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The Acousma project")
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_NAME acousma)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SECTION sound)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PROGRAM_DESCRIPTION "Separates a stereo recording, and plays it on headphones or any loudspeakers.")
# dpkg-shlibdeps cannot see what is loaded at run time.
string(REGEX MATCH "^[0-9]+" avformat_major ${libavformat_VERSION})
string(REGEX MATCH "^[0-9]+" swresample_major ${libswresample_VERSION})
set(CPACK_DEBIAN_PROGRAM_PACKAGE_DEPENDS
    "libavformat${avformat_major}, libswresample${swresample_major}, libcurl4, ca-certificates, libportaudio2, libpulse0, libgl1, libgl1-mesa-dri, fonts-inter")
set(CPACK_DEBIAN_PROGRAM_PACKAGE_RECOMMENDS "fonts-noto-cjk | fonts-wqy-microhei, libnetcdf${ACOUSMA_NETCDF_VERSION}")
set(CPACK_DEBIAN_LIBRARIES_PACKAGE_NAME libacousma-dev)
set(CPACK_DEBIAN_LIBRARIES_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_LIBRARIES_DESCRIPTION "Opens, separates, places and renders recordings for other programs.")
set(CPACK_DEBIAN_LIBRARIES_PACKAGE_DEPENDS
    "pkg-config, libfmt-dev, libeigen3-dev, libfftw3-dev, libsndfile1-dev, libsoxr-dev, librubberband-dev, libmysofa-dev, libqhull-dev, libhwy-dev, libavformat-dev, libswresample-dev, portaudio19-dev, libpulse-dev, zlib1g-dev, libdnnl-dev, libpugixml-dev, liblo-dev, librtmidi-dev, libstb-dev, libyaml-cpp-dev, libxxhash-dev, libebur128-dev, libtag-dev | libtag1-dev")
include(CPack)
