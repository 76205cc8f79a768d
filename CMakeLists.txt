cmake_minimum_required(VERSION 3.25)
project(Boundscope VERSION 1.1.0 DESCRIPTION "Explore how good a POMDP policy can be" LANGUAGES CXX)

option(BOUNDSCOPE_WARNINGS_AS_ERRORS "Fail the build on a compiler warning" OFF)
option(BOUNDSCOPE_UNITY_BUILD "Compile each folder as one unit, which makes a full build much faster" ON)
option(BOUNDSCOPE_BUILD_WINDOW "Build the window" ON)
option(BOUNDSCOPE_BUILD_TESTS "Build the tests and benchmarks" ON)
option(BOUNDSCOPE_BUILD_PYTHON "Build the Python package" ON)
option(BOUNDSCOPE_BUILD_FUZZERS "Build the libFuzzer targets, which need Clang" OFF)
option(BOUNDSCOPE_WHEEL "Build only the Python package, laid out as in a wheel. It is what pip asks for" OFF)
if(BOUNDSCOPE_WHEEL)
    set(BOUNDSCOPE_BUILD_WINDOW OFF)
    set(BOUNDSCOPE_BUILD_TESTS OFF)
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release)
endif()

add_compile_options(-Wall -Wextra -Wconversion $<$<BOOL:${BOUNDSCOPE_WARNINGS_AS_ERRORS}>:-Werror>
                    $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)
# GCC 12 reports overlapping copies in ordinary std::string concatenation (GCC bug 105329).
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
# Error-free sums need each product to be rounded as it is written. Plain x86-64 has no fused multiply-add to use.
if(NOT CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64 OR CMAKE_CXX_FLAGS MATCHES "-march|-mfma")
    add_compile_options(-ffp-contract=off)
endif()
include_directories(${PROJECT_SOURCE_DIR})

find_program(CCACHE ccache)
if(CCACHE)
    set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_NOHASHDIR=1
        CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_mtime,include_file_ctime ${CCACHE})
endif()

include(GNUInstallDirs)
include(resources/dependencies.cmake)

# Compiles each folder of a target as one unit. Most of the time goes into templates that its files share.
function(boundscope_compile_by_folder target)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ${BOUNDSCOPE_UNITY_BUILD} UNITY_BUILD_MODE GROUP)
    foreach(source IN LISTS ARGN)
        cmake_path(GET source PARENT_PATH folder)
        cmake_path(GET folder FILENAME group)
        set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endforeach()
endfunction()

add_subdirectory(core)
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=thread")
    # This file stands between ThreadSanitizer and oneTBB, and says why.
    set_source_files_properties(core/support/parallel.cpp DIRECTORY core PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
        COMPILE_OPTIONS -fno-sanitize=thread COMPILE_DEFINITIONS BOUNDSCOPE_THREAD_SANITIZER)
endif()
if(BOUNDSCOPE_BUILD_WINDOW)
    add_subdirectory(ui)
endif()
add_subdirectory(app)
if(NOT BOUNDSCOPE_WHEEL)
    add_subdirectory(resources)
endif()
if(BOUNDSCOPE_BUILD_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
if(BOUNDSCOPE_BUILD_FUZZERS)
    add_subdirectory(tests/fuzz)
endif()
