#pragma once

#include "engine/xml/PathTable.h"

#include <llvm/ADT/DenseMap.h>

namespace xrqc::engine {

/// The columns of a Forest while they grow.
struct NodeColumns {
  Buffer<uint32_t> pathIds;
  Buffer<NodeId> parents, ends;
  Buffer<uint32_t> ordinals, textStarts;
  Buffer<char> text;
  StringListBuilder values;
  PathTable paths;
  Buffer<NodePair> aliases;

  size_t size() const { return pathIds.size(); }
};

/// One document, numbered on its own.
struct ParsedDocument {
  NodeColumns nodes;
  StringTableBuilder ids;
  /// For each ID, the first element that has it.
  std::vector<NodeId> idOwners;
  /// How many elements have the ID of an earlier one, and the first such ID.
  uint64_t repeatedIds = 0;
  std::string firstRepeatedId;
};

/// Turns the parser's events into columns.
class DocumentBuilder final : public XmlHandler {
public:
  explicit DocumentBuilder(const std::vector<std::string> &idAttributes);

  void startElement(const XmlStartTag &tag) override;
  void endElement(const XmlName &name) override;
  void text(std::string_view piece) override;
  void comment(std::string_view content) override { addMarkup(StoredKind::Comment, content); }
  void instruction(std::string_view content) override { addMarkup(StoredKind::Instruction, content); }

  ParsedDocument finish() &&;

private:
  struct OpenElement {
    NodeId node;
    uint32_t path;
    uint32_t children = 0, texts = 0;
  };
  /// Only one element of a path is open at a time, so each path can count the siblings with its local name.
  struct PathState {
    /// The path that counts for this one: prefixes and namespaces make no difference to positions.
    uint32_t counter = 0;
    NodeId countedParent = noNode;
    uint32_t count = 0;
    /// 0 until the path has a text.
    uint32_t textPath = 0;
  };

  NodeId addNode(uint32_t path, uint32_t ordinal);
  void addMarkup(StoredKind kind, std::string_view content);
  uint32_t addValue(std::string_view value);
  uint32_t elementPath(const XmlName &name);
  uint32_t nextPosition(uint32_t path);
  void noteId(NodeId element, llvm::ArrayRef<XmlAttribute> attributes);
  void findAliases();

  std::vector<XmlName> idAttributes_;
  ParsedDocument document_;
  NodeColumns &nodes_ = document_.nodes;
  std::vector<OpenElement> open_;
  std::vector<PathState> pathStates_;
  llvm::DenseMap<std::pair<uint32_t, uint32_t>, uint32_t> counters_;
  /// The length so far of the text node that the next piece would continue.
  uint64_t openTextBytes_ = 0;
  /// (first element with an ID, a later one).
  std::vector<NodePair> twins_;
};

} // namespace xrqc::engine
