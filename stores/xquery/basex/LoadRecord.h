#pragma once

#include "stores/support/LiveXmlStore.h"

#include <map>

namespace xrqc::stores::xquery::basex {

/// Where `load` leaves its record in a database: a binary resource, which is no document.
constexpr const char *loadRecordPath = "xrqc-load.json";

/// What `load` remembers.
struct LoadRecord {
  engine::NodeNaming naming;
  /// Of the naming, and of the documents' paths and content.
  std::string digest;
  uint64_t nodes = 0;
  /// No base was given: the one in `naming` only keeps the files' own URIs.
  bool keepsFileUris = false;
  Spread spread;
  /// Only in a database of triples: for each predicate, the number of its triples, subjects and objects.
  std::optional<std::map<std::string, std::vector<int64_t>>> predicates;
};

/// The digests of loaded databases rest on this text, so its spelling must stay as it is.
std::string toJson(const LoadRecord &record);
/// Absent if the text is damaged.
std::optional<LoadRecord> parseLoadRecord(std::string_view text);

} // namespace xrqc::stores::xquery::basex
