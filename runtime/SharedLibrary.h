#pragma once

#include "LoadedLibraries.h"

#include <string>

namespace xrqc::runtime {

/// A library that is loaded on first use and never unloaded. Linking libcurl, libxml2 and Raptor would make
/// every start several times slower, also for a query that needs none of them.
///
///   struct Curl {
///     SharedLibrary library{XRQC_CURL_LIBRARY};
///     XRQC_IMPORT(curl_easy_init);
///   };
class SharedLibrary {
public:
  /// The package is what the error tells the user to install. cmake/Dependencies.cmake finds both names, and
  /// defines a macro for them.
  SharedLibrary(const std::string &file, const std::string &package);

  void *symbol(const char *name) const;

private:
  std::string file_;
  void *handle_;
};

} // namespace xrqc::runtime

/// Declares a member with the name and type of a function of the member `library`.
// NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is a declarator
#define XRQC_IMPORT(name) decltype(&::name) name = reinterpret_cast<decltype(&::name)>(library.symbol(#name))
