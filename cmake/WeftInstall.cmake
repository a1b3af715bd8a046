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

# The portable archive holds this component too.
set(doc_dir ${CMAKE_INSTALL_DATADIR}/doc/weft)
install(DIRECTORY examples scratch wireshark DESTINATION ${CMAKE_INSTALL_DATADIR}/weft COMPONENT data
        PATTERN CMakeLists.txt EXCLUDE)
install(DIRECTORY docs DESTINATION ${doc_dir} COMPONENT data)
install(FILES README.md LICENSE CITATION.cff CONTRIBUTING.md DESTINATION ${doc_dir} COMPONENT data)
# A user's own runs are in results/ too.
file(GLOB result_pages CONFIGURE_DEPENDS results/*.md results/comparison.csv)
install(FILES ${result_pages} DESTINATION ${doc_dir}/results COMPONENT data)
install(DIRECTORY results/figures DESTINATION ${doc_dir}/results COMPONENT data)
# The pages link to these folders as they stand in the source.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/doc-links)
foreach(folder examples scratch wireshark)
  file(CREATE_LINK ../../weft/${folder} ${PROJECT_BINARY_DIR}/doc-links/${folder} SYMBOLIC RESULT linked)
endforeach()
install(DIRECTORY ${PROJECT_BINARY_DIR}/doc-links/ DESTINATION ${doc_dir} COMPONENT data)
if(NOT CMAKE_CROSSCOMPILING)
  install(CODE "include(\"${PROJECT_SOURCE_DIR}/cmake/WeftInstallReference.cmake\")
                weft_install_reference(\"$<TARGET_FILE:weft>\" \"${CMAKE_INSTALL_DATADIR}\" \"${CMAKE_INSTALL_MANDIR}\")"
          COMPONENT data)
endif()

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
