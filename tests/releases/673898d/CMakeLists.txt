cmake_minimum_required(VERSION 3.22)
project(Client LANGUAGES CXX)
find_package(Acousma 0.1 REQUIRED)
add_executable(client main.cpp bindings.cpp)
target_link_libraries(client PRIVATE Acousma::analysis)
target_compile_options(client PRIVATE -Wall -Wextra -Werror)

# The one change that later releases ask of this program.
if(EXISTS ${CMAKE_PREFIX_PATH}/include/acousma/analysis/old_names)
    set_source_files_properties(bindings.cpp PROPERTIES COMPILE_OPTIONS "-include;analysis/old_names/first_release.hpp")
endif()
