#include "stores/http/Address.h"

#include "ir/Error.h"
#include "ir/Iri.h"
#include "ir/Views.h"

#include <llvm/ADT/StringExtras.h>

#include <arpa/inet.h>

namespace xrqc::stores::http {
namespace {

/// The "@" after the credentials. A password with a raw "/" or "#" is found too, so that no message shows it.
size_t endOfCredentials(llvm::StringRef rest) {
  const llvm::StringRef authority = rest.substr(0, rest.find_first_of("/?#"));
  if (authority.contains('@'))
    return authority.rfind('@');
  const llvm::StringRef port = authority.substr(authority.rfind(']') + 1).split(':').second;
  const bool isHost = !ir::endsWith(authority, ":") && llvm::all_of(port, llvm::isDigit);
  return isHost ? llvm::StringRef::npos : rest.rfind('@');
}

} // namespace

Address Address::parse(std::string_view text) {
  auto [scheme, rest] = llvm::StringRef(text).split("://");
  if (!scheme.equals_insensitive("http") && !scheme.equals_insensitive("https"))
    throw ir::Error(ir::Fault::Usage, "the address of a store must start with http:// or https://");
  Address address;
  if (const size_t at = endOfCredentials(rest); at != llvm::StringRef::npos) {
    const auto [user, password] = rest.take_front(at).split(':');
    address.user = ir::percentDecode(user);
    address.password = ir::percentDecode(password);
    rest = rest.drop_front(at + 1);
  }
  address.url = scheme.lower() + "://" + rest.split('#').first.str();
  return address;
}

void Address::completeFromEnvironment(const std::string &prefix) {
  if (const char *otherToken = std::getenv((prefix + "_TOKEN").c_str()); otherToken && user.empty()) {
    token = llvm::StringRef(otherToken).trim().str();
    if (!llvm::all_of(token, [](char c) { return llvm::isPrint(c) && c != ' '; }))
      throw ir::Error(ir::Fault::Usage,
                      prefix + "_TOKEN must be the token alone: printable ASCII, without spaces");
    if (!token.empty())
      return;
  }
  const char *otherUser = std::getenv((prefix + "_USER").c_str());
  const char *otherPassword = std::getenv((prefix + "_PASSWORD").c_str());
  if (user.empty() && otherUser)
    user = otherUser;
  if (password.empty() && otherPassword && !user.empty() && (!otherUser || user == otherUser))
    password = otherPassword;
}

bool Address::isConfidential() const {
  const auto [scheme, authority] = llvm::StringRef(origin()).split("://");
  const std::string host = authority.split(':').first.lower();
  in_addr number{};
  return scheme == "https" || host == "localhost" || ir::startsWith(authority, "[::1]") ||
         (host.starts_with("127.") && inet_pton(AF_INET, host.c_str(), &number) == 1);
}

std::string_view Address::origin() const {
  return std::string_view(url).substr(0, url.find_first_of("/?", url.find("://") + 3));
}

void addParameter(std::string &form, std::string_view name, std::string_view value) {
  form.append(form.empty() ? "" : "&").append(name).append("=");
  for (char c : value) {
    if (llvm::isAlnum(c) || c == '-' || c == '.' || c == '_' || c == ':' || c == '/')
      form += c;
    else if (c == ' ')
      form += '+';
    else
      form.append({'%', llvm::hexdigit(static_cast<unsigned char>(c) >> 4), llvm::hexdigit(c & 15)});
  }
}

} // namespace xrqc::stores::http
