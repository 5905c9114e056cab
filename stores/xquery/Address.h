#pragma once

#include "ir/Error.h"

#include <cstdint>

namespace xrqc::stores::xquery {

enum class Protocol : uint8_t { BaseX, BaseXRest, ExistRest };

/// One of these, taken apart:
///
///   basex://[user:password@]host[:port]/database
///   basex+http(s)://[user:password@]host[:port]/rest/database
///   exist+http(s)://[user:password@]host[:port]/exist/rest/db/collection
struct Address {
  Protocol protocol = Protocol::BaseX;
  std::string host, port;
  /// Of eXist-db: the collection's path, from "/db" on, as the address spells it.
  std::string database;
  /// Over HTTP: where queries are posted.
  std::string url;
  std::string user, password;
  /// The address without credentials: for messages, caches and the default base.
  std::string shown;

  bool isOnServerOf(const Address &other) const {
    return host == other.host && port == other.port && url == other.url && user == other.user;
  }

  bool namesDatabaseOf(const Address &other) const {
    return host == other.host && port == other.port && url == other.url && database == other.database;
  }

  /// An error that names the store.
  ir::Error error(const std::string &cause, ir::Fault fault = ir::Fault::Store) const {
    return {fault, shown + ": " + cause};
  }
};

/// Whether it has one of those schemes.
bool isXmlStoreAddress(std::string_view text);

/// Credentials that the text lacks come from XRQC_XML_USER and XRQC_XML_PASSWORD, else from .netrc.
Address parseAddress(const std::string &text);

} // namespace xrqc::stores::xquery
