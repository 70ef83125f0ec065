# The target zz_cargo, which leaves the libraries in zz_staging_dir under their installed names.

find_program(ZZ_CARGO cargo HINTS "$ENV{HOME}/.cargo/bin" "$ENV{USERPROFILE}/.cargo/bin" REQUIRED)
set(ZZ_CARGO_TARGET_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")
set(ZZ_RUST_TARGET "" CACHE STRING "The Rust target triple, if it is not the host's")

option(ZZ_READERS "Build the readers of files and tables" ON)
option(ZZ_PAGE "Build the HTML page" ON)

set(zz_staging_dir "${PROJECT_BINARY_DIR}/lib")
file(MAKE_DIRECTORY "${zz_staging_dir}")

set(zz_features --locked --no-default-features)
if(ZZ_READERS)
  list(APPEND zz_features --features readers)
endif()
if(ZZ_PAGE)
  list(APPEND zz_features --features page)
endif()

set(zz_targets ${ZZ_RUST_TARGET})
if(APPLE AND NOT ZZ_RUST_TARGET)
  set(zz_targets ${CMAKE_OSX_ARCHITECTURES})
  list(TRANSFORM zz_targets REPLACE "^arm64$" aarch64)
  list(TRANSFORM zz_targets APPEND -apple-darwin)
endif()

# Always a release build: a debug build of the engine is of no use to its callers.
# Cargo optimises across crates only if it makes no Rust library, so the kinds are named.
# For musl it makes no shared library unless the C library is shared too.
set(zz_command "${ZZ_CARGO}" rustc --release --lib --crate-type cdylib,staticlib ${zz_features}
  --target-dir "${ZZ_CARGO_TARGET_DIR}"
  --config "target.'cfg(target_env=\"musl\")'.rustflags=['-Ctarget-feature=-crt-static']")

# ZZ_RUST_TARGET alone may name a processor that CMake's tools do not know.
set(zz_tools_suit_target ON)
if(ZZ_RUST_TARGET AND NOT CMAKE_CROSSCOMPILING AND NOT ZZ_RUST_TARGET MATCHES "^${CMAKE_SYSTEM_PROCESSOR}-.*-linux-")
  set(zz_tools_suit_target OFF)
elseif(ZZ_RUST_TARGET AND NOT MSVC)
  list(APPEND zz_command --config "target.${ZZ_RUST_TARGET}.linker='${CMAKE_C_COMPILER}'")
endif()
set(zz_rustc_flags)
if(zz_link_argument)
  set(zz_rustc_flags -- -C "link-arg=${zz_link_argument}")
endif()

set(zz_building)
set(zz_built_dirs)
foreach(target IN LISTS zz_targets)
  list(APPEND zz_building COMMAND ${zz_command} --target ${target} ${zz_rustc_flags})
  list(APPEND zz_built_dirs "${ZZ_CARGO_TARGET_DIR}/${target}/release")
endforeach()
if(NOT zz_targets)
  set(zz_building COMMAND ${zz_command} ${zz_rustc_flags})
  set(zz_built_dirs "${ZZ_CARGO_TARGET_DIR}/release")
endif()

set(zz_staging)
set(zz_staged)
foreach(kind shared static import)
  if(NOT zz_${kind})
    continue()
  endif()
  set(staged "${zz_staging_dir}/${zz_${kind}}")
  list(APPEND zz_staged "${staged}")
  list(TRANSFORM zz_built_dirs APPEND "/${zz_built_${kind}}" OUTPUT_VARIABLE built)
  list(LENGTH built processors)
  if(processors GREATER 1)
    list(APPEND zz_staging COMMAND lipo -create ${built} -output "${staged}")
  elseif(kind STREQUAL "static" AND CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF" AND zz_tools_suit_target)
    list(APPEND zz_staging COMMAND "${CMAKE_COMMAND}" "-Dbuilt=${built}" "-Dstaged=${staged}"
      "-Dlinker=${CMAKE_LINKER}" "-Dobjcopy=${CMAKE_OBJCOPY}" "-Dar=${CMAKE_AR}" -P cmake/HideSymbols.cmake)
  else()
    list(APPEND zz_staging COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${built}" "${staged}")
  endif()
endforeach()
foreach(link IN LISTS zz_links)
  list(APPEND zz_staging COMMAND "${CMAKE_COMMAND}" -E create_symlink "${zz_shared}" "${zz_staging_dir}/${link}")
endforeach()

add_custom_target(zz_cargo ALL
  ${zz_building}
  ${zz_staging}
  BYPRODUCTS ${zz_staged}
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  COMMENT "Building libzz with cargo"
  VERBATIM USES_TERMINAL)
