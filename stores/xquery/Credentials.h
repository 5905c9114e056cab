#pragma once

#include <optional>
#include <string>

namespace xrqc::stores::xquery {

struct Credentials {
  std::string user;
  std::optional<std::string> password;
};

/// Fills in what is missing from XRQC_XML_USER and XRQC_XML_PASSWORD, and then from the host's entry in the
/// file that NETRC names, else in ~/.netrc. One user's password is never used for another.
Credentials completeCredentials(Credentials given, const std::string &host);

} // namespace xrqc::stores::xquery
