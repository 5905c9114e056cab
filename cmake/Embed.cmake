# Usage: cmake -DFILES=LIST -DHEADER=FILE.h -DFUNCTION=NAME -DOUTPUT=FILE.cpp -P Embed.cmake
# The script behind xrqc_embed.
set(cases "")
foreach(path IN LISTS FILES)
  cmake_path(GET path FILENAME name)
  file(SIZE ${path} size)
  file(READ ${path} digits HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${digits}")
  string(APPEND cases "  if (name == \"${name}\")\n    return std::string_view(\"${bytes}\", ${size});\n")
endforeach()
file(WRITE ${OUTPUT} "#include \"${HEADER}\"

std::optional<std::string_view> ${FUNCTION}(std::string_view name) {
${cases}  return std::nullopt;
}
")
