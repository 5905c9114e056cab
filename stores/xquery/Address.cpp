#include "stores/xquery/Address.h"

#include "ir/Iri.h"
#include "ir/Views.h"
#include "stores/xquery/Credentials.h"

#include <llvm/ADT/StringExtras.h>

namespace xrqc::stores::xquery {
namespace {

bool isHostName(llvm::StringRef host) {
  const bool isBracketed = host.consume_front("[");
  return (!isBracketed || host.consume_back("]")) && !host.empty() && llvm::all_of(host, [&](char c) {
           return llvm::isAlnum(c) || !llvm::isASCII(c) || c == '.' || c == '-' || c == '_' ||
                  (isBracketed && c == ':');
         });
}

/// What BaseX allows in a name.
bool isDatabaseName(llvm::StringRef name) {
  return !name.empty() && !ir::startsWith(name, ".") && !ir::endsWith(name, ".") &&
         llvm::all_of(name, [](char c) {
           return llvm::isAlnum(c) || llvm::StringRef("-_.+=~!#$%^&()[]{}@'`").contains(c);
         });
}

struct Scheme {
  llvm::StringLiteral name;
  Protocol protocol;
  const char *port, *form;
};

constexpr const char *baseXRestForm = "of a BaseX database over HTTP is "
                                      "basex+http(s)://[user:password@]host[:port]/rest/database";
constexpr const char *existForm = "of an eXist-db collection is "
                                  "exist+http(s)://[user:password@]host[:port]/exist/rest/db/collection";
constexpr Scheme schemes[] = {
    {"basex", Protocol::BaseX, "1984", "of a BaseX database is basex://[user:password@]host:port/database"},
    {"basex+http", Protocol::BaseXRest, "80", baseXRestForm},
    {"basex+https", Protocol::BaseXRest, "443", baseXRestForm},
    {"exist+http", Protocol::ExistRest, "80", existForm},
    {"exist+https", Protocol::ExistRest, "443", existForm}};

/// Tells the database from the path of the REST API before it. False if the path names none.
bool takePath(Address &address, const std::string &origin, llvm::StringRef path) {
  if (address.protocol == Protocol::ExistRest) {
    const std::string closed = "/" + path.str() + "/";
    const size_t api = closed.find("/rest/db/");
    const size_t root = api == std::string::npos ? closed.find("/db/") : api + std::strlen("/rest");
    if (root == std::string::npos)
      return false;
    address.url = origin + closed.substr(0, root) + "/db";
    address.database = closed.substr(root, closed.size() - 1 - root);
    return llvm::none_of(path, [](char c) { return ir::isForbiddenInIri(c) || c == '?' || c == '#'; });
  }
  if (address.protocol == Protocol::BaseXRest) {
    const size_t name = path.rfind('/') + 1;
    address.url = origin + "/" + path.take_front(name).rtrim('/').str();
    path = path.substr(name);
  }
  address.database = ir::percentDecode(path);
  return isDatabaseName(address.database);
}

} // namespace

bool isXmlStoreAddress(std::string_view text) {
  return llvm::any_of(schemes,
                      [&](const Scheme &scheme) { return text.starts_with(scheme.name.str() + "://"); });
}

Address parseAddress(const std::string &text) {
  llvm::StringRef rest = text;
  const Scheme *scheme =
      llvm::find_if(schemes, [&](const Scheme &each) { return rest.consume_front(each.name.str() + "://"); });
  if (scheme == std::end(schemes))
    throw ir::Error(ir::Fault::Usage, std::string("the address ") + schemes[0].form +
                                          "; over HTTP, it starts with basex+http(s):// or exist+http(s)://");
  // A password may hold any character, so all up to the last "@" is kept out of messages.
  const size_t at = rest.rfind('@');
  const llvm::StringRef userInfo = at == llvm::StringRef::npos ? "" : rest.take_front(at);
  rest = rest.substr(at + 1).rtrim('/');
  const auto [server, path] = rest.split('/');
  const auto [host, port] =
      ir::endsWith(server, "]") ? std::pair(server, llvm::StringRef()) : server.rsplit(':');

  Address address{.protocol = scheme->protocol,
                  .host = host.str(),
                  .port = port.empty() ? scheme->port : port.str(),
                  .shown = (scheme->name + "://" + rest).str()};
  const std::string origin = (scheme->name.split('+').second + "://" + server).str();
  uint16_t number = 0;
  if (!isHostName(host) || !llvm::to_integer(address.port, number, 10) || !takePath(address, origin, path))
    throw ir::Error(ir::Fault::Usage, std::string("the address ") + scheme->form);

  Credentials given{ir::percentDecode(userInfo.split(':').first), std::nullopt};
  if (userInfo.contains(':'))
    given.password = ir::percentDecode(userInfo.split(':').second);
  const Credentials credentials = completeCredentials(std::move(given), address.host);
  address.user = credentials.user;
  address.password = credentials.password.value_or("");
  if ((address.user + address.password).find('\0') != std::string::npos)
    throw address.error("a user's name or password cannot hold %00", ir::Fault::Usage);
  return address;
}

} // namespace xrqc::stores::xquery
