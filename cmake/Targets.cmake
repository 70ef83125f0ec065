# Declares zz::zz and zz::zz_static, from the names in Platform.cmake and the zz_*_dir variables.

add_library(zz::zz SHARED IMPORTED ${zz_visibility})
set_target_properties(zz::zz PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${zz_include_dir}")
if(zz_import)
  set_target_properties(zz::zz PROPERTIES
    IMPORTED_LOCATION "${zz_runtime_dir}/${zz_shared}"
    IMPORTED_IMPLIB "${zz_library_dir}/${zz_import}")
else()
  set_target_properties(zz::zz PROPERTIES
    IMPORTED_LOCATION "${zz_library_dir}/${zz_shared}"
    IMPORTED_SONAME "${zz_soname}")
endif()

add_library(zz::zz_static STATIC IMPORTED ${zz_visibility})
set_target_properties(zz::zz_static PROPERTIES
  IMPORTED_LOCATION "${zz_library_dir}/${zz_static}"
  INTERFACE_INCLUDE_DIRECTORIES "${zz_include_dir}"
  INTERFACE_COMPILE_DEFINITIONS ZZ_STATIC
  INTERFACE_LINK_OPTIONS "${zz_drop_unused}"
  INTERFACE_LINK_LIBRARIES "${zz_system_libraries}")
