#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

/// The shape of a SPARQL query. Its terms and expressions are text already, made by a Speller.
namespace xrqc::backends::sparql::ast {

struct Element;

struct Group {
  std::vector<Element> elements;
};

struct Triple {
  std::string subject, predicate, object;
};

struct Values {
  std::vector<std::string> variables;
  /// Row after row.
  std::vector<std::string> cells;
  size_t rows = 0;
};

struct Filter {
  std::string condition;
  /// Whether it means the same in a larger group, since its own group binds all that it reads.
  bool isMovable = true;
};

struct Bind {
  std::string expression, variable;
};

/// A group after a keyword: OPTIONAL, MINUS, GRAPH with its name, or none.
struct Nested {
  std::string keyword;
  Group group;
};

struct Union {
  std::vector<Group> branches;
};

struct Select {
  bool distinct = false;
  std::vector<std::string> columns;
  Group where;
  std::vector<std::string> groupBy, orderBy;
  uint64_t offset = 0;
  std::optional<uint64_t> limit;
};

/// Stands for a group in the user's own words, which are put in last, since indenting could change a long
/// string.
struct Written {
  static constexpr char mark = '\x01';
};

struct Element {
  std::variant<Triple, Values, Filter, Bind, Nested, Union, Select, Written> node;
};

/// With its braces, and with no line feed after the last.
std::string print(const Group &group);
std::string print(const Select &query);

} // namespace xrqc::backends::sparql::ast
