# The program looks beside itself in a build, and one folder up once installed.
configure_file(demo/demo.ogg ${PROJECT_BINARY_DIR}/share/acousma/demo.ogg COPYONLY)

if(BUILD_TESTING)
    add_executable(sample_cues parts/sample_cues.cpp)
    target_link_libraries(sample_cues PRIVATE acousma_analysis)
endif()
