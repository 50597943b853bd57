find_package(Catch2 REQUIRED)

acousma_library(test_support support)
target_link_libraries(test_support PUBLIC acousma_app)
target_compile_definitions(test_support PRIVATE ACOUSMA_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

function(acousma_tests name)
    add_executable(${name})
    acousma_sources(${name} ${ARGN})
    target_link_libraries(${name} PRIVATE test_support Catch2::Catch2WithMain PkgConfig::libhwy ${CMAKE_DL_LIBS})
    target_compile_options(${name} PRIVATE -O1)
    add_test(NAME ${name} COMMAND ${name})
endfunction()

acousma_tests(unit_tests audio spatial analysis app)
acousma_tests(engine_tests engine tasks) # apart, so that ThreadSanitizer need build no more
acousma_tests(real_time_tests real_time) # apart, because it replaces malloc

add_executable(jack_room e2e/jack_room.cpp)
target_link_libraries(jack_room PRIVATE test_support PkgConfig::jack)

add_executable(song_parts e2e/song_parts.cpp)
target_link_libraries(song_parts PRIVATE acousma_analysis)

add_executable(fetch_model e2e/fetch_model.cpp)
target_link_libraries(fetch_model PRIVATE acousma_app)

# Debian's Python modules belong to Debian's interpreter, whichever other is on the path.
find_program(ACOUSMA_PYTHON python3 HINTS /usr/bin REQUIRED)
function(end_to_end name)
    add_test(NAME ${name} COMMAND ${ACOUSMA_PYTHON} -B -m pytest -q -rs -p no:cacheprovider ${ARGN}
        WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/e2e)
    set_tests_properties(${name} PROPERTIES TIMEOUT 2400
        ENVIRONMENT "ACOUSMA_BUILD=${PROJECT_BINARY_DIR};ACOUSMA_TEST_GROUP=${name}")
endfunction()

# Those that listen to a sound server mostly wait, but cannot have heavy work beside them. A few need the machine.
set(listening test_concert.py test_desktop_sound.py test_desktop_window.py test_device.py test_practising.py)
end_to_end(listening ${listening} -m "not alone" -n 3 --dist loadgroup) # which deals them one by one
end_to_end(alone . -m alone)
list(TRANSFORM listening PREPEND --ignore=)
end_to_end(working . ${listening} -m "not alone" -n 2)
set_tests_properties(listening alone engine_tests real_time_tests PROPERTIES RUN_SERIAL ON)

# Compiled here only so that they are kept in order: fuzz/fuzz and the test of installing build them.
add_library(built_elsewhere OBJECT fuzz/fuzzer.cpp outside/main.cpp)
target_link_libraries(built_elsewhere PRIVATE acousma_analysis)
target_include_directories(built_elsewhere PRIVATE ${PROJECT_SOURCE_DIR}/app/api)
set_target_properties(built_elsewhere PROPERTIES UNITY_BUILD OFF)

file(GLOB benchmarks CONFIGURE_DEPENDS bench/*.cpp)
foreach(source ${benchmarks})
    cmake_path(GET source STEM name)
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE test_support)
endforeach()
target_link_libraries(frame_time PRIVATE acousma_ui PkgConfig::imgui)
