# The Debian packages. Only the window's needs Qt.
# Debian wants an address, and the project has none: no mail reaches ".invalid".
set(CPACK_PACKAGE_CONTACT "The Boundscope developers <no-address@boundscope.invalid>"
    CACHE STRING "Who answers for the Debian packages")
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME boundscope)
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS_PRIVATE_DIRS ${PROJECT_BINARY_DIR}/core/api)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
# It would otherwise stand above each package's own summary.
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "")

string(TIMESTAMP today "%a, %d %b %Y 00:00:00 +0000" UTC)
configure_file(changelog.in changelog @ONLY)
file(READ ${PROJECT_SOURCE_DIR}/LICENSE licence)
file(CONFIGURE OUTPUT copyright CONTENT "Copyright 2026 The Boundscope developers\n\n@licence@" @ONLY)

macro(boundscope_package component name section summary details)
    cmake_parse_arguments(PACKAGE "" "DEPENDS;RECOMMENDS;SUGGESTS" "" ${ARGN})
    string(TOUPPER CPACK_DEBIAN_${component} prefix)
    list(APPEND CPACK_COMPONENTS_ALL ${component})
    set(${prefix}_PACKAGE_NAME ${name})
    set(${prefix}_PACKAGE_SOURCE boundscope)
    set(${prefix}_PACKAGE_SECTION ${section})
    set(${prefix}_DESCRIPTION "${summary}
Boundscope computes informed bounds and policies for partially observable
Markov decision processes. Every number that it reports is a true bound.

${details}")
    foreach(field DEPENDS RECOMMENDS SUGGESTS)
        set(${prefix}_PACKAGE_${field} "${PACKAGE_${field}}")
    endforeach()
    if(NOT "${name}" STREQUAL "boundscope")
        # Release 1.0.0 had all files in that one package.
        set(${prefix}_PACKAGE_BREAKS "boundscope (<< 1.1.0)")
        set(${prefix}_PACKAGE_REPLACES "boundscope (<< 1.1.0)")
    endif()
    install(FILES ${CMAKE_CURRENT_BINARY_DIR}/copyright DESTINATION ${data}/doc/${name} COMPONENT ${component})
    boundscope_install_compressed(${CMAKE_CURRENT_BINARY_DIR}/changelog ${data}/doc/${name} ${component})
endmacro()

set(library libboundscope${PROJECT_VERSION_MAJOR})
set(same "(= ${PROJECT_VERSION})")
boundscope_package(cli boundscope-cli science "certified bounds and policies for POMDPs (command line)"
    "This package has the command line, the manual and some small models." SUGGESTS "graphviz")
boundscope_package(library ${library} libs "certified bounds and policies for POMDPs (shared library)"
    "This package has the C++ library.")
# Debian wants the trigger, although CPack cannot be kept from calling ldconfig in scripts as well.
file(CONFIGURE OUTPUT shlibs CONTENT "libboundscope ${PROJECT_VERSION_MAJOR} ${library} (>= ${PROJECT_VERSION})\n")
set(CPACK_DEBIAN_LIBRARY_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_SOURCE_DIR}/triggers ${CMAKE_CURRENT_BINARY_DIR}/shlibs)
boundscope_package(headers libboundscope-dev libdevel "certified bounds and policies for POMDPs (development files)"
    "This package has the C++ header and the CMake package." DEPENDS "${library} ${same}")
if(BOUNDSCOPE_BUILD_PYTHON)
    math(EXPR next_python "${Python_VERSION_MINOR} + 1")
    boundscope_package(python python3-boundscope python "certified bounds and policies for POMDPs (Python 3)"
        "This package has the Python module."
        DEPENDS "${library} ${same}, python3 (>= 3.${Python_VERSION_MINOR}~), python3 (<< 3.${next_python})"
        RECOMMENDS "python3-numpy" SUGGESTS "python3-scipy, python3-matplotlib, boundscope")
endif()
if(BOUNDSCOPE_BUILD_WINDOW)
    # The library stays with it, for the programs that were linked when it was part of this package.
    boundscope_package(window boundscope science "explore how good a POMDP policy can be"
        "This package has the window, in which models are edited, solved and studied."
        DEPENDS "boundscope-cli ${same}, ${library} ${same}, graphviz, qt6-qpa-plugins, fonts-dejavu-core"
        RECOMMENDS "qt6-wayland" SUGGESTS "libboundscope-dev, python3-boundscope")
endif()
include(CPack)
