# What is installed beside the programs. Each component becomes a Debian package.
find_program(GZIP gzip REQUIRED)

# Compressed as Debian wants it: as far as possible, and without a time.
function(boundscope_install_compressed source destination component)
    cmake_path(GET source FILENAME name)
    set(packed ${CMAKE_CURRENT_BINARY_DIR}/${name}.gz)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${source})
    execute_process(COMMAND ${GZIP} -9n INPUT_FILE ${source} OUTPUT_FILE ${packed} COMMAND_ERROR_IS_FATAL ANY)
    install(FILES ${packed} DESTINATION ${destination} COMPONENT ${component})
endfunction()

set(data ${CMAKE_INSTALL_DATADIR})
boundscope_install_compressed(${CMAKE_CURRENT_SOURCE_DIR}/boundscope-cli.1 ${CMAKE_INSTALL_MANDIR}/man1 cli)
install(DIRECTORY ../models DESTINATION ${data}/boundscope COMPONENT cli)
install(FILES ../README.md ../LICENSE ../CITATION.cff ../CONTRIBUTING.md DESTINATION ${data}/doc/boundscope COMPONENT cli)
install(DIRECTORY ../docs DESTINATION ${data}/doc/boundscope COMPONENT cli)
if(BOUNDSCOPE_BUILD_WINDOW)
    boundscope_install_compressed(${CMAKE_CURRENT_SOURCE_DIR}/boundscope.1 ${CMAKE_INSTALL_MANDIR}/man1 window)
    install(FILES boundscope.desktop DESTINATION ${data}/applications COMPONENT window)
    install(FILES boundscope.svg DESTINATION ${data}/icons/hicolor/scalable/apps COMPONENT window)
    install(FILES boundscope.xml DESTINATION ${data}/mime/packages COMPONENT window)
endif()

add_subdirectory(debian)
