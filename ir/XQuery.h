#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace xrqc::ir {

/// The argument of an XQueryFILTER, cut at the places that a backend must fill in.
struct XQuery {
  struct Piece {
    enum class Kind : uint8_t {
      Text,      ///< stands as it is
      Parameter, ///< the name of a variable of the query
      Prefix,    ///< one that the query declares, for the namespace `iri`
      Function,  ///< the local name of a standard function that would reach past the store's documents
    };

    Kind kind = Kind::Text;
    std::string text;
    /// Where it starts in the query, in characters.
    uint32_t place = 0;
    std::string iri;
  };

  /// As written, on one line.
  std::string text;
  /// Where it starts in the query. This tells the filters of one query apart.
  uint32_t place = 0;
  std::vector<Piece> prolog, body;
  /// The names of its variables, in the order of the call's arguments.
  std::vector<std::string> parameters;
  /// Whether it opens documents by `doc(?variable)` alone.
  bool opensOnlyArguments = true;
  /// Whether it has one variable, and only as `doc(?variable)`. It can then run before its solutions are
  /// known, on every document.
  bool testsOneDocument = false;
};

} // namespace xrqc::ir
