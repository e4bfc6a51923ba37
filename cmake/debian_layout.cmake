# CPack runs this on the staged files, for two things that Debian does its own way.

file(GLOB pages ${CPACK_TEMPORARY_DIRECTORY}/programs/usr/share/man/man1/*.1)
if(pages)
  execute_process(COMMAND gzip -9 --no-name ${pages} COMMAND_ERROR_IS_FATAL ANY)
endif()

# Debian's zsh looks in site-functions only under /usr/local.
set(zsh ${CPACK_TEMPORARY_DIRECTORY}/programs/usr/share/zsh)
if(EXISTS ${zsh}/site-functions)
  file(RENAME ${zsh}/site-functions ${zsh}/vendor-completions)
endif()
