#pragma once

#include "runtime/Value.h"

#include <memory>
#include <optional>

namespace xrqc::runtime {

/// The strings and tags that the embedded store has numbered, node URIs among them. Safe to share between
/// threads.
class StoredStrings {
public:
  virtual ~StoredStrings() = default;

  /// Its ids lie below this.
  virtual StringId stringLimit() const = 0;
  virtual std::optional<StringId> find(std::string_view text) const = 0;
  /// The result may point into `scratch`, which is overwritten.
  virtual std::string_view text(StringId id, std::string &scratch) const = 0;
  /// By TagId, from the empty tag on.
  virtual std::vector<std::string> tags() const = 0;
};

/// Gives meaning to the values of one run. Safe to share between threads.
class ValuePool {
public:
  explicit ValuePool(const StoredStrings *stored = nullptr);
  ~ValuePool();

  StringId internString(std::string_view text);
  /// The tag is spelled as in ir::Term.
  TagId internTag(std::string_view tag);
  /// A scope for blank nodes that differ from all others. Stored blank nodes have scope 0.
  TagId newBlankScope();

  Value intern(ir::TermKind kind, std::string_view text, std::string_view tag = {});
  Value intern(const ir::Term &term) { return intern(term.kind, term.text, term.tag); }

  /// The result may point into `scratch`, which is overwritten; else it lives as long as the pool.
  std::string_view text(Value value, std::string &scratch) const;
  /// Empty unless the value is a literal. Lives as long as the pool.
  std::string_view tag(Value value) const;
  /// A blank node gets a label of letters and digits that is unique in the run.
  ir::Term term(Value value) const;

  /// About how much memory its own strings take.
  uint64_t ownBytes() const;

  /// The RDF term that results and expressions see in a value from XML; any other value as it is.
  Value shown(Value value) const {
    switch (value.kind()) {
    case ir::TermKind::XmlIri:
      return {ir::TermKind::Iri, value.string()};
    case ir::TermKind::XmlString:
      return {ir::TermKind::Literal, value.string()};
    case ir::TermKind::XmlContent:
      return {ir::TermKind::Literal, value.string(), xmlLiteralTag_};
    default:
      return value;
    }
  }

private:
  struct State;
  std::unique_ptr<State> state_;
  TagId xmlLiteralTag_;
};

} // namespace xrqc::runtime
