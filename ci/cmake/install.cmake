# What `cmake --install` and CPack put where. No installed file names the prefix, so an
# installation can be moved.

include(CMakePackageConfigHelpers)

set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/kclbm)
set_target_properties(kclbm kclbm_shared PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

install(TARGETS kclbm)
install(TARGETS kclbm_shared EXPORT kclbm)
install(FILES solver/kclbm.h TYPE INCLUDE)
install(DIRECTORY cases data DESTINATION ${CMAKE_INSTALL_DATADIR}/kclbm USE_SOURCE_PERMISSIONS)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md LICENSE TYPE DOC)

install(EXPORT kclbm NAMESPACE kclbm:: FILE kclbm-config.cmake DESTINATION ${config_folder})
write_basic_package_version_file(kclbm-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/kclbm-config-version.cmake DESTINATION ${config_folder})

file(RELATIVE_PATH KC_LIBDIR_TO_INCLUDEDIR ${CMAKE_INSTALL_FULL_LIBDIR}
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(ci/cmake/kclbm.pc.in kclbm.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/kclbm.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(NOT CMAKE_CROSSCOMPILING)
    add_custom_command(OUTPUT kclbm.1 DEPENDS kclbm ci/cmake/kclbm.1.in ci/cmake/man_page.cmake
                       COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:kclbm>
                               -DVERSION=${PROJECT_VERSION} -DOUTPUT=${PROJECT_BINARY_DIR}/kclbm.1
                               -P ${PROJECT_SOURCE_DIR}/ci/cmake/man_page.cmake)
    add_custom_target(kclbm_man ALL DEPENDS kclbm.1)
    install(FILES ${PROJECT_BINARY_DIR}/kclbm.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "kclbm contributors" CACHE STRING "The package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION "Turbulent flow on CPUs and GPUs, with every fast kernel checked \
against a\nreadable oracle. Holds the program, the C library and the shipped cases.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
if(KCLBM_MPI)
    set(CPACK_DEBIAN_PACKAGE_RECOMMENDS mpi-default-bin)
endif()
include(CPack)
