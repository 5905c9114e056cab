#include "engine/Provenance.h"

#include <llvm/Support/xxhash.h>

#include <cstdio>

namespace xrqc::engine {

std::vector<LoadSetting> settingsOf(const LoadOptions &options) {
  std::vector<LoadSetting> settings;
  for (const std::string &path : options.xml)
    settings.push_back({"xml", absolutePath(path)});
  for (const std::string &path : options.rdf)
    settings.push_back({"rdf", absolutePath(path)});
  if (!options.naming.base.empty())
    settings.push_back({"base", options.naming.base});
  for (const std::string &name : options.naming.idAttributes)
    settings.push_back({"id-attr", name});
  for (const auto &[name, isOn] : {std::pair("drop-extension", options.naming.dropsExtension),
                                   {"embedded-rdf", options.embeddedRdf},
                                   {"dtd", options.readDtds},
                                   {"skip-bad", options.skipBad},
                                   {"index-words", options.indexWords}})
    if (isOn)
      settings.push_back({name, {}});
  return settings;
}

NodeNaming namingIn(const std::vector<LoadSetting> &settings) {
  NodeNaming naming;
  for (const auto &[name, value] : settings) {
    if (name == "base")
      naming.base = value;
    else if (name == "id-attr")
      naming.idAttributes.push_back(value);
    else if (name == "drop-extension")
      naming.dropsExtension = true;
  }
  return naming;
}

std::optional<uint64_t> hashOfFile(const std::string &path, const runtime::Cancellation &cancellation) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE *)> file(std::fopen(path.c_str(), "rbe"), std::fclose);
  if (!file)
    return std::nullopt;
  // Each piece is hashed together with the hash of those before it.
  constexpr size_t piece = 1 << 16;
  uint64_t hash = 0;
  std::array<char, sizeof hash + piece> bytes;
  for (size_t count = piece; count == piece;) {
    cancellation.check();
    std::memcpy(bytes.data(), &hash, sizeof hash);
    count = std::fread(bytes.data() + sizeof hash, 1, piece, file.get());
    hash = llvm::xxHash64(llvm::StringRef(bytes.data(), sizeof hash + count));
  }
  return std::ferror(file.get()) ? std::nullopt : std::optional(hash);
}

} // namespace xrqc::engine
