#pragma once

#include "ir/Error.h"

namespace xrqc::stores::basex {

/// basex://[user:password@]host[:port]/database, taken apart.
struct Address {
  std::string host, port, database;
  std::string user, password;
  /// The address without credentials: for messages, caches and the default base.
  std::string shown;

  /// An error that names the store.
  ir::Error error(const std::string &cause, ir::Fault fault = ir::Fault::Store) const {
    return {fault, shown + ": " + cause};
  }
};

/// Credentials that the text lacks come from XRQC_XML_USER and XRQC_XML_PASSWORD, else from .netrc.
Address parseAddress(const std::string &text);

} // namespace xrqc::stores::basex
