# The program looks beside itself in a build, and one folder up once installed.
configure_file(demo/demo.ogg ${PROJECT_BINARY_DIR}/share/acousma/demo.ogg COPYONLY)
