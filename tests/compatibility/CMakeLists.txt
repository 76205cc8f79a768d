# A project as someone wrote it for release 1.0.0.
cmake_minimum_required(VERSION 3.25)
project(FirstRelease LANGUAGES CXX)

find_package(Boundscope 1.0 REQUIRED)

add_executable(compiled-anew first_release.cpp)
target_link_libraries(compiled-anew PRIVATE Boundscope::core)

# With that release's header it has the layouts and the symbols of a program that was linked then.
add_executable(compiled-then first_release.cpp)
target_include_directories(compiled-then BEFORE PRIVATE ../fixtures/header-1)
target_link_libraries(compiled-then PRIVATE Boundscope::core)
