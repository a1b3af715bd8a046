# Runs during an installation, and installs what `weft reference` prints. It writes nothing into the build folder, which
# may belong to another user.

# weft_install_printed(PROGRAM PATH options...)
function(weft_install_printed program path)
  cmake_path(ABSOLUTE_PATH path BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}/")
  cmake_path(GET path PARENT_PATH folder)
  file(INSTALL DESTINATION "${folder}" TYPE DIRECTORY FILES "")
  set(target "$ENV{DESTDIR}${path}")
  message(STATUS "Installing: ${target}")
  execute_process(COMMAND "${program}" reference ${ARGN} OUTPUT_FILE "${target}" COMMAND_ERROR_IS_FATAL ANY)
  file(CHMOD "${target}" PERMISSIONS OWNER_READ OWNER_WRITE GROUP_READ WORLD_READ)
  set(CMAKE_INSTALL_MANIFEST_FILES ${CMAKE_INSTALL_MANIFEST_FILES} "${path}" PARENT_SCOPE)
endfunction()

function(weft_install_reference program data man)
  # Under /usr, Debian's zsh does not look in the usual folder.
  set(zsh site-functions)
  if(EXISTS /etc/debian_version AND CMAKE_INSTALL_PREFIX MATCHES "/usr/?$")
    set(zsh vendor-completions)
  endif()
  weft_install_printed("${program}" "${man}/man1/weft.1" --man)
  weft_install_printed("${program}" "${data}/weft/scenario.schema.json" --schema)
  weft_install_printed("${program}" "${data}/bash-completion/completions/weft" --completion bash)
  weft_install_printed("${program}" "${data}/zsh/${zsh}/_weft" --completion zsh)
  weft_install_printed("${program}" "${data}/fish/vendor_completions.d/weft.fish" --completion fish)
  set(CMAKE_INSTALL_MANIFEST_FILES ${CMAKE_INSTALL_MANIFEST_FILES} PARENT_SCOPE)
endfunction()
