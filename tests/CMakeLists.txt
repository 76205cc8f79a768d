find_package(Qt6 6.4 REQUIRED COMPONENTS Test)
find_package(nlohmann_json REQUIRED)
find_package(hwy REQUIRED)
set(CMAKE_AUTOMOC ON)
add_compile_options(-O1)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(boundscope_test_support STATIC ${support_sources})
target_link_libraries(boundscope_test_support PUBLIC boundscope_core Qt6::Test nlohmann_json::nlohmann_json)
set_source_files_properties(support/paths.cpp PROPERTIES
    COMPILE_DEFINITIONS BOUNDSCOPE_SOURCE_DIR="${PROJECT_SOURCE_DIR}" SKIP_UNITY_BUILD_INCLUSION ON)

# One program per label, since linking is slow. Each NAME_test.cpp in it is one CTest test.
function(boundscope_tests label)
    cmake_parse_arguments(TESTS "" "" "LINKS;HEADERS" ${ARGN})
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${label}/*.cpp)
    add_executable(${label}-tests ${sources})
    boundscope_compile_by_folder(${label}-tests ${sources})
    target_link_libraries(${label}-tests PRIVATE boundscope_test_support ${TESTS_LINKS})
    target_precompile_headers(${label}-tests PRIVATE <QTest> <filesystem> <random> <fmt/format.h> ${TESTS_HEADERS})
    list(FILTER sources INCLUDE REGEX "_test\\.cpp$")
    foreach(source IN LISTS sources)
        get_filename_component(name ${source} NAME_WE)
        add_test(NAME ${label}/${name} COMMAND ${label}-tests ${name})
        set_tests_properties(${label}/${name} PROPERTIES LABELS ${label} SKIP_RETURN_CODE 77
                             ENVIRONMENT QT_QPA_PLATFORM=offscreen)
    endforeach()
endfunction()

boundscope_tests(core LINKS hwy::hwy Boundscope::core ${GMPXX_LIBRARY} ${GMP_LIBRARY})
boundscope_tests(app HEADERS <QProcess> <nlohmann/json.hpp>)
add_dependencies(app-tests boundscope-cli)

find_package(Python3 3.11 REQUIRED COMPONENTS Interpreter)
foreach(name exact_test exact_goals_test)
    add_test(NAME app/${name} COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/exact/${name}.py
                                      $<TARGET_FILE:boundscope-cli>)
    set_tests_properties(app/${name} PROPERTIES LABELS app)
endforeach()

add_test(NAME app/compatibility COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/compatibility/run ${PROJECT_BINARY_DIR})
set_tests_properties(app/compatibility PROPERTIES LABELS app)

if(BOUNDSCOPE_BUILD_PYTHON)
    add_test(NAME python/pytest COMMAND ${Python_EXECUTABLE} -B -m pytest -q -p no:cacheprovider
             WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    set_tests_properties(python/pytest PROPERTIES LABELS python ENVIRONMENT PYTHONPATH=${PROJECT_BINARY_DIR}/python)
endif()

get_property(layers GLOBAL PROPERTY BOUNDSCOPE_LAYERS)
list(JOIN layers , layers)
add_test(NAME core/layers COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -DALLOWED=${layers}
                                  -P ${CMAKE_CURRENT_SOURCE_DIR}/layers.cmake)
set_tests_properties(core/layers PROPERTIES LABELS core)

if(BOUNDSCOPE_BUILD_WINDOW)
    find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets)
    add_library(boundscope_driver STATIC driver/window_driver.cpp)
    target_link_libraries(boundscope_driver PUBLIC boundscope_ui boundscope_test_support)
    boundscope_tests(ui LINKS boundscope_driver HEADERS <QtWidgets>)
    add_dependencies(ui-tests boundscope)
    add_executable(window-benchmark benchmarks/window_benchmark.cpp)
    add_executable(screenshots screenshots/screenshots.cpp)
    target_link_libraries(window-benchmark PRIVATE boundscope_driver)
    target_link_libraries(screenshots PRIVATE boundscope_driver)
endif()
