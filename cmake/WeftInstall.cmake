# What is installed, and the .deb that holds it.

include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/Weft)
get_directory_property(targets DIRECTORY src BUILDSYSTEM_TARGETS)

install(TARGETS ${targets} EXPORT WeftExports)
install(EXPORT WeftExports NAMESPACE Weft:: DESTINATION ${package_dir})
write_basic_package_version_file(WeftConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
configure_file(cmake/WeftConfig.cmake.in WeftConfig.cmake @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/WeftConfig.cmake ${PROJECT_BINARY_DIR}/WeftConfigVersion.cmake
              cmake/WeftDependencies.cmake cmake/WeftNs3.cmake
        DESTINATION ${package_dir})
install(DIRECTORY src/ ${WEFT_FORWARDING_HEADERS}/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/weft
        FILES_MATCHING PATTERN *.h)
install(DIRECTORY examples scratch wireshark DESTINATION ${CMAKE_INSTALL_DATADIR}/weft PATTERN CMakeLists.txt EXCLUDE)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/weft)
install(FILES README.md LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/weft)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME weft)
set(CPACK_PACKAGE_CONTACT "Weft maintainers")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
# The program's shared libraries are found from the program. The rest is for plots, and for linking the library.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
file(STRINGS ${PROJECT_SOURCE_DIR}/cmake/debian-packages.txt packages REGEX "^[a-z]")
list(TRANSFORM packages REPLACE "^gnuplot-nox$" "gnuplot-nox | gnuplot")
list(JOIN packages ", " CPACK_DEBIAN_PACKAGE_DEPENDS)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS cmake)
set(CPACK_STRIP_FILES ON)
include(CPack)
