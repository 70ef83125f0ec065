# Part of the installation: the licences of the crates that are linked in, which ask to go wherever their code goes.

function(zz_cargo_says out)
  execute_process(COMMAND "${zz_cargo}" ${ARGN} ${zz_features} WORKING_DIRECTORY "${zz_source_dir}"
    OUTPUT_VARIABLE text COMMAND_ERROR_IS_FATAL ANY)
  set(${out} "${text}" PARENT_SCOPE)
endfunction()

zz_cargo_says(zz_linked tree --edges normal,no-proc-macro --prefix none)
zz_cargo_says(zz_metadata metadata --format-version 1)
string(JSON zz_last LENGTH "${zz_metadata}" packages)
math(EXPR zz_last "${zz_last} - 1")
foreach(number RANGE ${zz_last})
  string(JSON crate GET "${zz_metadata}" packages ${number})
  foreach(key name version manifest_path)
    string(JSON crate_${key} GET "${crate}" ${key})
  endforeach()
  # zz is the first line, and so is not found.
  string(FIND "${zz_linked}" "\n${crate_name} v${crate_version}" at)
  if(at GREATER -1)
    get_filename_component(folder "${crate_manifest_path}" DIRECTORY)
    file(GLOB texts "${folder}/LICEN[SC]E*" "${folder}/UNLICENSE*" "${folder}/COPY*")
    file(INSTALL ${texts} DESTINATION "${zz_doc_dir}/crates/${crate_name}-${crate_version}" MESSAGE_NEVER)
  endif()
endforeach()
