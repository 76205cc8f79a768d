find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
if(cli_sources)
    add_executable(boundscope-cli ${cli_sources})
    boundscope_compile_by_folder(boundscope-cli ${cli_sources})
    target_link_libraries(boundscope-cli PRIVATE boundscope_run CLI11::CLI11 nlohmann_json::nlohmann_json)
    target_compile_definitions(boundscope-cli PRIVATE BOUNDSCOPE_VERSION="${PROJECT_VERSION}")
    # The work happens in core, and CLI11 is slow to optimise.
    target_compile_options(boundscope-cli PRIVATE -O1)
endif()

if(TARGET boundscope_ui)
    find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets)
    add_executable(boundscope window/main.cpp)
    target_link_libraries(boundscope PRIVATE boundscope_ui)
    target_compile_definitions(boundscope PRIVATE BOUNDSCOPE_VERSION="${PROJECT_VERSION}")
endif()
