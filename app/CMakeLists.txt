acousma_library(acousma_app scene formats engine tasks api)
target_link_libraries(acousma_app
    PUBLIC acousma_demucs $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>
    PRIVATE PkgConfig::pugixml PkgConfig::liblo PkgConfig::rtmidi PkgConfig::stb PkgConfig::yaml-cpp
            PkgConfig::libxxhash PkgConfig::taglib PkgConfig::libebur128 Eigen3::Eigen)
target_compile_options(acousma_app PRIVATE -O1) # its loops over samples are the libraries', and it builds twice as fast
# These are loaded at run time, so only their headers are needed here.
target_include_directories(acousma_app SYSTEM PRIVATE ${libcurl_INCLUDE_DIRS} ${libavformat_INCLUDE_DIRS})

acousma_library(acousma_ui ui)
target_link_libraries(acousma_ui
    PUBLIC acousma_app
    PRIVATE PkgConfig::imgui PkgConfig::glfw3 PkgConfig::fontconfig OpenGL::GL ${CMAKE_DL_LIBS})
target_compile_options(acousma_ui PRIVATE -O1)
target_link_options(acousma_ui INTERFACE LINKER:--wrap=glfwCreateStandardCursor) # see desktop_window.cpp

add_executable(acousma main.cpp)
acousma_sources(acousma cli)
target_link_libraries(acousma PRIVATE acousma_ui CLI11::CLI11)
target_compile_definitions(acousma PRIVATE ACOUSMA_VERSION="${PROJECT_VERSION}")
target_compile_options(acousma PRIVATE -O0) # mostly CLI11, which is slow to optimise
