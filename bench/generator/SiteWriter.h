#pragma once

#include "Generate.h"

#include <llvm/ADT/SmallVector.h>
#include <llvm/ADT/Twine.h>

#include <vector>

namespace xrqc::bench {

/// Writes records (items, people, auctions) into documents, and remembers where each element went.
///
/// Every document repeats the sections above its records, so that a query is the same however they are split.
/// Names must be string literals, and text must need no escaping.
class SiteWriter {
public:
  explicit SiteWriter(const Settings &settings) : settings_(settings) {}

  /// The elements, from the root down, that hold the records which follow.
  void enterSection(const std::vector<std::string_view> &section) { wanted_ = section; }
  void open(std::string_view name, const llvm::Twine &attributes = "");
  void text(const llvm::Twine &text) { *out_ << text; }
  void close();
  void leaf(std::string_view name, const llvm::Twine &content);
  void finish();

  /// Sections are not counted, so an element has one number under every splitting.
  size_t elementCount() const { return elements_.size(); }
  const std::vector<uint32_t> &records() const { return records_; }
  void appendUri(uint32_t element, std::string &uri) const;

private:
  struct Element {
    const char *name;
    int32_t parent; ///< For a record, the complement of an index into `sectionUris_`.
    uint32_t position;
  };
  struct OpenElement {
    int32_t index;
    llvm::SmallVector<std::pair<std::string_view, uint32_t>, 12> childCounts;
  };

  void prepareForRecord();
  void leaveSections(size_t kept);

  const Settings &settings_;
  std::unique_ptr<llvm::raw_fd_ostream> out_;
  std::string document_;
  size_t documents_ = 0, documentStart_ = 0;
  std::vector<std::string_view> wanted_, section_;
  std::vector<OpenElement> open_; ///< The section, then the open elements of the record.
  std::vector<std::string> sectionUris_;
  std::vector<Element> elements_;
  std::vector<uint32_t> records_;
};

} // namespace xrqc::bench
