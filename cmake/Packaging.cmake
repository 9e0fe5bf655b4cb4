# What `cmake --install` and CPack deliver. Of the C++ code, only the small library is installed.
include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/distts)
install(TARGETS distts_library EXPORT distts)
install(DIRECTORY apps/library/distts TYPE INCLUDE)
install(EXPORT distts NAMESPACE distts:: FILE distts-config.cmake DESTINATION ${package_dir})
write_basic_package_version_file(distts-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/distts-config-version.cmake DESTINATION ${package_dir})

if(DISTTS_COMMAND)
  add_custom_command(OUTPUT distts.1
    COMMAND ${CMAKE_COMMAND} -DDISTTS=$<TARGET_FILE:distts> -DPROJECT_VERSION=${PROJECT_VERSION}
            -DTEMPLATE=${PROJECT_SOURCE_DIR}/apps/package/distts.1.in -DOUTPUT=distts.1
            -P ${PROJECT_SOURCE_DIR}/cmake/ManPage.cmake
    COMMAND ${CMAKE_COMMAND} -E touch distts.1 # The script leaves an unchanged page untouched.
    DEPENDS distts apps/package/distts.1.in cmake/ManPage.cmake)
  add_custom_target(man_page ALL DEPENDS distts.1)

  install(TARGETS distts)
  install(FILES ${PROJECT_BINARY_DIR}/distts.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES apps/package/distts.bash RENAME distts
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
  install(DIRECTORY data/ docs/examples/ DESTINATION ${CMAKE_INSTALL_DATADIR}/distts/examples)
  install(FILES README.md TYPE DOC)
  install(DIRECTORY docs TYPE DOC)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The distts developers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION net)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Solves transportation problems exactly, in one process or across hosts,
and keeps HAProxy and nginx on the best plan as demand changes.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "haproxy | nginx, openmpi-bin")
include(CPack)
