# The headers, both libraries, the CMake package and the pkg-config file, all of which can be moved.

include(CMakePackageConfigHelpers)
set(zz_package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/zz")

install(FILES include/zz.h include/zz.hpp DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
foreach(name IN LISTS zz_static zz_import zz_links)
  install(FILES "${zz_staging_dir}/${name}" DESTINATION "${CMAKE_INSTALL_LIBDIR}")
endforeach()
if(WIN32)
  install(PROGRAMS "${zz_staging_dir}/${zz_shared}" DESTINATION "${CMAKE_INSTALL_BINDIR}")
else()
  install(PROGRAMS "${zz_staging_dir}/${zz_shared}" DESTINATION "${CMAKE_INSTALL_LIBDIR}")
endif()

configure_package_config_file(cmake/zzConfig.cmake.in zzConfig.cmake
  INSTALL_DESTINATION "${zz_package_dir}"
  PATH_VARS CMAKE_INSTALL_INCLUDEDIR CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_BINDIR
  NO_SET_AND_CHECK_MACRO)
write_basic_package_version_file(zzConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${PROJECT_BINARY_DIR}/zzConfig.cmake" "${PROJECT_BINARY_DIR}/zzConfigVersion.cmake" cmake/Targets.cmake
  DESTINATION "${zz_package_dir}")

file(RELATIVE_PATH zz_pc_include_dir "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
list(JOIN zz_system_libraries " -l" zz_pc_libraries)
configure_file(cmake/zz.pc.in zz.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/zz.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")

# CMAKE_INSTALL_DOCDIR would be that of the project that includes this one.
set(zz_doc_dir "${CMAKE_INSTALL_DATAROOTDIR}/doc/zz")
install(FILES LICENSE-APACHE LICENSE-MIT DESTINATION "${zz_doc_dir}")
install(CODE "
  set(zz_cargo [[${ZZ_CARGO}]])
  set(zz_features ${zz_features})
  set(zz_source_dir [[${PROJECT_SOURCE_DIR}]])
  get_filename_component(zz_doc_dir [[${zz_doc_dir}]] ABSOLUTE BASE_DIR \"\${CMAKE_INSTALL_PREFIX}\")
  include([[${PROJECT_SOURCE_DIR}/cmake/Licences.cmake]])")
