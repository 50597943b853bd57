add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wfloat-conversion -Wnon-virtual-dtor -Woverloaded-virtual)
if(ACOUSMA_WARNINGS_AS_ERRORS)
    add_compile_options(-Werror)
endif()

# These let loops with square roots, comparisons and complex products vectorise. Unlike -ffast-math,
# they leave the order of sums alone, and the checks for NaN.
add_compile_options(-fno-math-errno -fno-trapping-math)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    add_compile_options(-fcx-limited-range)
    if(CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
        add_compile_options(-Wno-restrict) # GCC bug 105329: a false alarm on adding strings
    endif()
endif()

# With ccache, a file is compiled once for all clones and branches. Its path must then not reach the object.
find_program(ACOUSMA_CCACHE ccache)
if(ACOUSMA_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
    set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_NOHASHDIR=1 ${ACOUSMA_CCACHE})
endif()
add_compile_options(-ffile-prefix-map=${PROJECT_SOURCE_DIR}/=)

# Adds every .cpp file under the given folders to a target.
#
# Parsing the standard library is most of the work of building and of linting. So a unity build
# compiles each folder as one file, and for the lint and the sanitizers each target, which is why names
# private to a file must differ within a target. Any other build precompiles the library's headers.
function(acousma_sources target)
    foreach(folder ${ARGN})
        file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
        target_sources(${target} PRIVATE ${sources})
        foreach(source ${sources})
            cmake_path(GET source PARENT_PATH parent)
            cmake_path(GET parent FILENAME group)
            if(ACOUSMA_UNITY_BY_TARGET)
                set(group all)
            endif()
            set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
        endforeach()
    endforeach()
    set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
    if(NOT CMAKE_UNITY_BUILD)
        target_precompile_headers(${target} PRIVATE
            <algorithm> <complex> <filesystem> <functional> <map> <memory> <mutex> <optional> <random> <span> <thread>)
    endif()
endfunction()

function(acousma_library name)
    add_library(${name} STATIC)
    acousma_sources(${name} ${ARGN})
    target_include_directories(${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
    target_compile_features(${name} PUBLIC cxx_std_20)
endfunction()
