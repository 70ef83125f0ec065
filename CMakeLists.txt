# Builds libzz with cargo, and offers it as zz::zz and zz::zz_static, here or once installed.
cmake_minimum_required(VERSION 3.19)

file(STRINGS Cargo.toml zz_version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" zz_version "${zz_version}")
project(zz VERSION ${zz_version} DESCRIPTION "Zigzag persistence with representatives" LANGUAGES C)

include(GNUInstallDirs)
include(cmake/Platform.cmake)
include(cmake/Cargo.cmake)

# Imported targets cannot be exported, so the package declares them from the same file.
set(zz_include_dir "${PROJECT_SOURCE_DIR}/include")
set(zz_library_dir "${zz_staging_dir}")
set(zz_runtime_dir "${zz_staging_dir}")
set(zz_visibility GLOBAL)
include(cmake/Targets.cmake)
add_dependencies(zz::zz zz_cargo)
add_dependencies(zz::zz_static zz_cargo)

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" zz_is_top_level)
option(ZZ_INSTALL "Install zz along with this project" ${zz_is_top_level})
if(ZZ_INSTALL)
  include(cmake/Install.cmake)
endif()
