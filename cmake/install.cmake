include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set_target_properties(shoal_cli PROPERTIES INSTALL_RPATH "$ORIGIN/../${CMAKE_INSTALL_LIBDIR}")
install(TARGETS shoal_cli)
install(TARGETS shoal EXPORT shoal)
install(DIRECTORY include/shoal TYPE INCLUDE)
install(DIRECTORY scenarios examples DESTINATION ${CMAKE_INSTALL_DATADIR}/shoal
  PATTERN *.h5* EXCLUDE PATTERN *.html EXCLUDE)
install(PROGRAMS scripts/slurm-array.sh scripts/slurm-mpi.sh DESTINATION ${CMAKE_INSTALL_DATADIR}/shoal/scripts)
install(FILES README.md LICENSE NOTICE.md CITATION.cff TYPE DOC)
install(DIRECTORY docs licenses TYPE DOC)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/shoal)
install(EXPORT shoal NAMESPACE shoal:: FILE shoal-config.cmake DESTINATION ${package_folder})
write_basic_package_version_file(shoal-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/shoal-config-version.cmake DESTINATION ${package_folder})

# For bindings/python, which puts the program in bin/ beside lib/.
set_target_properties(shoal_alone PROPERTIES BUILD_WITH_INSTALL_RPATH ON INSTALL_RPATH "$ORIGIN/../lib")
export(TARGETS shoal shoal_alone FILE shoal-built.cmake)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Shoal authors")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
include(CPack)
