# Usage: cmake -DFILES=LIST -DOUTPUT=FILE.cpp -P Embed.cmake
# Defines findAsset of tools/serve/Assets.h, with the content of those files.
set(cases "")
foreach(path IN LISTS FILES)
  cmake_path(GET path FILENAME name)
  file(SIZE ${path} size)
  file(READ ${path} digits HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${digits}")
  string(APPEND cases "  if (name == \"${name}\")\n    return std::string_view(\"${bytes}\", ${size});\n")
endforeach()
file(WRITE ${OUTPUT} "#include \"serve/Assets.h\"

std::optional<std::string_view> xrqc::serve::findAsset(std::string_view name) {
${cases}  return std::nullopt;
}
")
