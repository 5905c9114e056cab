#pragma once

#include <string>
#include <string_view>

namespace xrqc::stores::http {

/// An http: or https: URL, apart from its credentials.
struct Address {
  std::string url;
  std::string user, password;
  /// Whether credentials that it lacks may come from .netrc.
  bool usesNetrc = true;
  /// By basic authentication, for a server that would not ask for them.
  bool sendsCredentialsUnasked = false;

  /// Any other scheme is an ir::Error.
  static Address parse(std::string_view text);

  /// Takes PREFIX_USER and PREFIX_PASSWORD from the environment, for what the URL does not give.
  void completeFromEnvironment(const std::string &prefix);

  /// The scheme, host and port.
  std::string_view origin() const;
  /// What messages call it: without the query string, which may hold a key.
  std::string shown() const { return url.substr(0, url.find('?')); }
};

/// Adds NAME=VALUE to a query string or the body of a form.
void addParameter(std::string &form, std::string_view name, std::string_view value);

} // namespace xrqc::stores::http
