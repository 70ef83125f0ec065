# A script: makes `staged` of the static library `built`, with no global name but those of zz.h.
#
# Rust puts its standard library and every crate into each static library, where their names clash with those
# of any other. Names can be made local only within one object, so all objects are first linked into one.

if(EXISTS "${staged}" AND NOT "${built}" IS_NEWER_THAN "${staged}")
  return()
endif()

file(READ "${CMAKE_CURRENT_LIST_DIR}/../include/zz.h" header)
string(REGEX MATCHALL "\nZZ_API[ \n][^(]+" calls "${header}")
list(TRANSFORM calls REPLACE ".*[ *\n](zz_[a-z0-9_]+)$" "--undefined=\\1")

set(object "${staged}.o")
# Sections stay apart, so that the caller's linker can drop those that it does not need.
execute_process(COMMAND "${linker}" -r --gc-sections --unique ${calls} "${built}" -o "${object}"
  COMMAND_ERROR_IS_FATAL ANY)
# A group would be dropped for its namesake in another library, whose names this one can no longer see.
# Names that nothing uses any more go too: the linker has made the weak ones strong.
execute_process(COMMAND "${objcopy}" --wildcard "--keep-global-symbol=zz_*" --strip-unneeded
  --remove-section=.group --remove-section=.llvmbc --remove-section=.llvmcmd "${object}"
  COMMAND_ERROR_IS_FATAL ANY)
file(REMOVE "${staged}")
execute_process(COMMAND "${ar}" rcs "${staged}" "${object}" COMMAND_ERROR_IS_FATAL ANY)
file(REMOVE "${object}")
