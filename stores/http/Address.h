#pragma once

#include <string>
#include <string_view>

namespace xrqc::stores::http {

/// An http: or https: URL, apart from its credentials.
struct Address {
  std::string url;
  std::string user, password;
  /// A bearer token, which counts where there is no user.
  std::string token;
  /// Whether credentials that it lacks may come from .netrc.
  bool usesNetrc = true;
  /// Also where others could read them, for a server that never asks.
  bool sendsCredentialsUnasked = false;

  /// Any other scheme is an ir::Error.
  static Address parse(std::string_view text);

  /// Takes PREFIX_TOKEN, or else PREFIX_USER and PREFIX_PASSWORD, from the environment, for what the URL does
  /// not give.
  void completeFromEnvironment(const std::string &prefix);

  bool hasCredentials() const { return !user.empty() || !token.empty(); }
  /// Whether no third party can read a request: it goes over https, or stays on this machine.
  bool isConfidential() const;

  /// The scheme, host and port.
  std::string_view origin() const;
  /// What messages call it: without the query string, which may hold a key.
  std::string shown() const { return url.substr(0, url.find('?')); }
};

/// Adds NAME=VALUE to a query string or the body of a form.
void addParameter(std::string &form, std::string_view name, std::string_view value);

} // namespace xrqc::stores::http
