# The target zz_cargo, which leaves the libraries in zz_staging_dir under their installed names.

find_program(ZZ_CARGO cargo HINTS "$ENV{HOME}/.cargo/bin" "$ENV{USERPROFILE}/.cargo/bin" REQUIRED)
set(ZZ_CARGO_TARGET_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")
set(ZZ_RUST_TARGET "" CACHE STRING "The Rust target triple, if it is not the host's")

option(ZZ_READERS "Build the readers of files and tables" ON)
option(ZZ_PAGE "Build the HTML page" ON)

set(zz_staging_dir "${PROJECT_BINARY_DIR}/lib")
set(zz_built_dir "${ZZ_CARGO_TARGET_DIR}/${ZZ_RUST_TARGET}/release")
file(MAKE_DIRECTORY "${zz_staging_dir}")

# Always a release build: a debug build of the engine is of no use to its callers.
# Cargo optimises across crates only if it makes no Rust library, so the kinds are named.
set(zz_command "${ZZ_CARGO}" rustc --release --lib --crate-type cdylib,staticlib --locked --no-default-features
  --target-dir "${ZZ_CARGO_TARGET_DIR}")
if(ZZ_READERS)
  list(APPEND zz_command --features readers)
endif()
if(ZZ_PAGE)
  list(APPEND zz_command --features page)
endif()
if(ZZ_RUST_TARGET)
  list(APPEND zz_command --target "${ZZ_RUST_TARGET}")
endif()
if(zz_link_argument)
  list(APPEND zz_command -- -C "link-arg=${zz_link_argument}")
endif()

set(zz_staging)
set(zz_staged)
foreach(kind shared static import)
  if(zz_${kind})
    list(APPEND zz_staged "${zz_staging_dir}/${zz_${kind}}")
    list(APPEND zz_staging COMMAND "${CMAKE_COMMAND}" -E copy_if_different
      "${zz_built_dir}/${zz_built_${kind}}" "${zz_staging_dir}/${zz_${kind}}")
  endif()
endforeach()
foreach(link IN LISTS zz_links)
  list(APPEND zz_staging COMMAND "${CMAKE_COMMAND}" -E create_symlink "${zz_shared}" "${zz_staging_dir}/${link}")
endforeach()

add_custom_target(zz_cargo ALL
  COMMAND ${zz_command}
  ${zz_staging}
  BYPRODUCTS ${zz_staged}
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  COMMENT "Building libzz with cargo"
  VERBATIM USES_TERMINAL)
