# The package is put together in python/ of the build folder, where the tests import it from.
set(package ${PROJECT_BINARY_DIR}/python/boundscope)
file(GLOB python_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/boundscope
     boundscope/*.py boundscope/*.pyi boundscope/py.typed)
file(MAKE_DIRECTORY ${package})
foreach(source IN LISTS python_sources)
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/boundscope/${source} ${package}/${source} SYMBOLIC)
endforeach()
list(TRANSFORM python_sources PREPEND boundscope/)

file(GLOB binding_sources CONFIGURE_DEPENDS binding/*.cpp)
pybind11_add_module(boundscope_python NO_EXTRAS ${binding_sources})
boundscope_compile_by_folder(boundscope_python ${binding_sources})
target_link_libraries(boundscope_python PRIVATE Boundscope::core)
set_target_properties(boundscope_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})

if(BOUNDSCOPE_WHEEL)
    # A wheel brings the library along.
    set(destination boundscope)
    set_target_properties(boundscope_python PROPERTIES INSTALL_RPATH $ORIGIN)
    install(FILES $<TARGET_FILE:boundscope_api> RENAME $<TARGET_SONAME_FILE_NAME:boundscope_api>
            DESTINATION ${destination} COMPONENT python)
else()
    set(destination lib/python3/dist-packages/boundscope)
    # The Debian package's library is where the loader looks anyway; under another prefix it is not.
    cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_LIBDIR BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX}/${destination}
               OUTPUT_VARIABLE to_library)
    set_target_properties(boundscope_python PROPERTIES INSTALL_RPATH $ORIGIN/${to_library})
endif()
install(TARGETS boundscope_python LIBRARY DESTINATION ${destination} COMPONENT python)
install(FILES ${python_sources} DESTINATION ${destination} COMPONENT python)
