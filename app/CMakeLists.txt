acousma_library(acousma_app scene formats engine tasks)
target_link_libraries(acousma_app
    PUBLIC acousma_analysis nlohmann_json::nlohmann_json
    PRIVATE PkgConfig::pugixml PkgConfig::liblo PkgConfig::rtmidi PkgConfig::stb)

acousma_library(acousma_ui ui)
target_link_libraries(acousma_ui
    PUBLIC acousma_app
    PRIVATE PkgConfig::imgui PkgConfig::glfw3 PkgConfig::fontconfig OpenGL::GL ${CMAKE_DL_LIBS})

add_executable(acousma main.cpp)
acousma_sources(acousma cli)
target_link_libraries(acousma PRIVATE acousma_ui CLI11::CLI11)
target_compile_definitions(acousma PRIVATE ACOUSMA_VERSION="${PROJECT_VERSION}")
target_compile_options(acousma PRIVATE -O0) # mostly CLI11, which is slow to optimise
