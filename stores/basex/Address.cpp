#include "stores/basex/Address.h"

#include "ir/Iri.h"
#include "stores/basex/Credentials.h"

#include <llvm/ADT/StringExtras.h>

namespace xrqc::stores::basex {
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
  return !name.empty() && !name.startswith(".") && !name.endswith(".") && llvm::all_of(name, [](char c) {
    return llvm::isAlnum(c) || llvm::StringRef("-_.+=~!#$%^&()[]{}@'`").contains(c);
  });
}

} // namespace

Address parseAddress(const std::string &text) {
  llvm::StringRef rest = text;
  const bool hasScheme = rest.consume_front("basex://");
  // A password may hold any character, so all up to the last "@" is kept out of messages.
  const size_t at = rest.rfind('@');
  const llvm::StringRef userInfo = at == llvm::StringRef::npos ? "" : rest.take_front(at);
  rest = rest.substr(at + 1).rtrim('/');
  const auto [server, database] = rest.split('/');
  const auto [host, port] = server.endswith("]") ? std::pair(server, llvm::StringRef()) : server.rsplit(':');

  Address address;
  address.host = host.str();
  address.port = port.empty() ? "1984" : port.str();
  address.database = ir::percentDecode(database);
  address.shown = "basex://" + rest.str();
  uint16_t number = 0;
  if (!hasScheme || !isHostName(host) || !llvm::to_integer(address.port, number, 10) ||
      !isDatabaseName(address.database))
    throw ir::Error(ir::Fault::Usage,
                    "the address of a BaseX database is basex://[user:password@]host:port/database");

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

} // namespace xrqc::stores::basex
