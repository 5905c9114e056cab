# CPack runs this on the staged files. It writes each package's copyright file from the notices of the Debian packages
# whose code was built into it.

# Headers and templates end up in the static libraries, and all else only in the program.
set(in_library ${CPACK_XRQC_LLVM} libantlr4-runtime-dev nlohmann-json3-dev)
set(in_program ${in_library} libpcre2-dev libmd-dev zlib1g-dev libncurses-dev ${CPACK_XRQC_BOOST}
    libjs-codemirror libcli11-dev libtomlplusplus-dev ${CPACK_XRQC_LIBSTDCXX})

function(write_copyright component package)
  list(JOIN ARGN ", " names)
  set(text "${package}: the xrqc project has not chosen a licence for its own code.

The package holds code of others, whose notices follow as Debian gives them for these packages:
${names}.
")
  string(REPEAT = 79 rule)
  foreach(name IN LISTS ARGN)
    if(NOT EXISTS /usr/share/doc/${name}/copyright)
      message(FATAL_ERROR "/usr/share/doc/${name}/copyright is missing, and ${package} must pass that notice on")
    endif()
    file(READ /usr/share/doc/${name}/copyright notice)
    string(APPEND text "\n${rule}\n${name}\n${rule}\n\n${notice}")
  endforeach()
  file(WRITE ${CPACK_TEMPORARY_DIRECTORY}/${component}/usr/share/doc/${package}/copyright "${text}")
endfunction()

write_copyright(program ${CPACK_DEBIAN_PROGRAM_PACKAGE_NAME} ${in_program})
write_copyright(library ${CPACK_DEBIAN_LIBRARY_PACKAGE_NAME} ${in_library})
