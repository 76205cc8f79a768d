# The installed library. All layers are linked into it, and only the public header's names are exported.
file(GLOB api_sources CONFIGURE_DEPENDS *.cpp)
add_library(boundscope_api SHARED ${api_sources})
boundscope_compile_by_folder(boundscope_api ${api_sources})
add_library(Boundscope::core ALIAS boundscope_api)
target_link_libraries(boundscope_api PRIVATE boundscope_core)
target_compile_definitions(boundscope_api PRIVATE BOUNDSCOPE_VERSION="${PROJECT_VERSION}")
target_link_options(boundscope_api PRIVATE LINKER:--exclude-libs,ALL)
target_compile_features(boundscope_api PUBLIC cxx_std_20)
target_include_directories(boundscope_api PUBLIC
    $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(boundscope_api PROPERTIES
    OUTPUT_NAME boundscope EXPORT_NAME core VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
    CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Boundscope)
write_basic_package_version_file(BoundscopeConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(TARGETS boundscope_api EXPORT Boundscope LIBRARY COMPONENT library NAMELINK_COMPONENT headers)
install(DIRECTORY include/ TYPE INCLUDE COMPONENT headers)
install(EXPORT Boundscope NAMESPACE Boundscope:: FILE BoundscopeConfig.cmake DESTINATION ${package_folder}
        COMPONENT headers)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/BoundscopeConfigVersion.cmake DESTINATION ${package_folder}
        COMPONENT headers)
