add_compile_definitions(BOUNDSCOPE_VERSION="${PROJECT_VERSION}")
# The work happens in core, and CLI11 and pybind11 are slow to optimise.
add_compile_options(-O1)

if(NOT BOUNDSCOPE_WHEEL)
    file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
    add_executable(boundscope-cli ${cli_sources})
    boundscope_compile_by_folder(boundscope-cli ${cli_sources})
    target_link_libraries(boundscope-cli PRIVATE boundscope_core CLI11::CLI11 nlohmann_json::nlohmann_json)
    install(TARGETS boundscope-cli COMPONENT cli)
endif()

if(BOUNDSCOPE_BUILD_PYTHON)
    add_subdirectory(python)
endif()

if(BOUNDSCOPE_BUILD_WINDOW)
    find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets)
    add_executable(boundscope window/main.cpp)
    target_link_libraries(boundscope PRIVATE boundscope_ui)
    install(TARGETS boundscope COMPONENT window)
endif()
