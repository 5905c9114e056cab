#include "stores/xquery/Credentials.h"

#include "stores/support/Environment.h"

#include <llvm/ADT/SmallString.h>
#include <llvm/Support/MemoryBuffer.h>
#include <llvm/Support/Path.h>
#include <llvm/Support/Process.h>

namespace xrqc::stores::xquery {
namespace {

struct NetrcEntry {
  /// Absent for the default entry.
  std::optional<std::string> machine;
  Credentials credentials;
};

/// A word, or a string in double quotes with backslash escapes.
std::string takeNetrcWord(llvm::StringRef &text) {
  text = text.ltrim();
  if (!text.consume_front("\"")) {
    const llvm::StringRef word = text.substr(0, text.find_first_of(" \t\r\n"));
    text = text.drop_front(word.size());
    return word.str();
  }
  std::string word;
  while (!text.empty() && !text.consume_front("\"")) {
    if (text.size() > 1)
      text.consume_front("\\");
    word += text.front();
    text = text.drop_front();
  }
  return word;
}

std::vector<NetrcEntry> parseNetrc(llvm::StringRef text) {
  std::vector<NetrcEntry> entries;
  while (!text.empty()) {
    const std::string word = takeNetrcWord(text);
    if (word.starts_with('#'))
      text = text.split('\n').second;
    else if (word == "macdef")
      text = text.split("\n\n").second;
    else if (word == "machine")
      entries.push_back({takeNetrcWord(text), {}});
    else if (word == "default")
      entries.emplace_back();
    else if (word == "account")
      takeNetrcWord(text);
    else if (word == "login" && !entries.empty())
      entries.back().credentials.user = takeNetrcWord(text);
    else if (word == "password" && !entries.empty())
      entries.back().credentials.password = takeNetrcWord(text);
  }
  return entries;
}

std::vector<NetrcEntry> readNetrc() {
  llvm::SmallString<128> path(environmentValue("NETRC"));
  if (path.empty() && llvm::sys::path::home_directory(path))
    llvm::sys::path::append(path, ".netrc");
  const auto file = llvm::MemoryBuffer::getFile(path);
  return file ? parseNetrc((*file)->getBuffer()) : std::vector<NetrcEntry>();
}

void fillFrom(Credentials &credentials, const Credentials &source) {
  if (credentials.user.empty())
    credentials.user = source.user;
  if (!credentials.password && (source.user.empty() || source.user == credentials.user))
    credentials.password = source.password;
}

} // namespace

Credentials completeCredentials(Credentials given, const std::string &host) {
  Credentials environment{environmentValue("XRQC_XML_USER"), std::nullopt};
  if (const auto password = llvm::sys::Process::GetEnv("XRQC_XML_PASSWORD"))
    environment.password = *password;
  fillFrom(given, environment);
  if (given.password && !given.user.empty())
    return given;
  for (const NetrcEntry &entry : readNetrc())
    if (!entry.machine || llvm::StringRef(*entry.machine).equals_insensitive(host))
      fillFrom(given, entry.credentials);
  return given;
}

} // namespace xrqc::stores::xquery
