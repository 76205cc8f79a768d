cmake_minimum_required(VERSION 3.25)
project(BoundscopeExample LANGUAGES CXX)

find_package(Boundscope 1.1 REQUIRED)
add_executable(example example.cpp)
target_link_libraries(example PRIVATE Boundscope::core)
