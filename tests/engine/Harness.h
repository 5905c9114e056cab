#pragma once

#include "engine/Instance.h"
#include "support/TemporaryFolder.h"

#include <gtest/gtest.h>

#include <map>

namespace xrqc::testing {

/// Sorted, with the cells of a row between " | ", and IRIs relative to `storeBase`.
using Lines = std::vector<std::string>;
/// By name. Those under "xml/" are documents, and those under "rdf/" are RDF.
using Files = std::map<std::string, std::string>;

inline const std::string storeBase = "http://e.org/";

struct FetchOptions {
  /// Rows of terms for the first variables of the SELECT.
  std::vector<std::vector<ir::Term>> keys;
  ir::Access access = ir::Access::ByValue;
  uint32_t batchSize = 0;
  bool entailed = true;
  /// If not, equal rows of triples stay.
  bool distinct = true;
  /// The sink refuses more after this many batches.
  size_t batches = SIZE_MAX;
  /// A hint that the first variable of triples is the URI of such an element.
  std::string element;
  ir::Dataset dataset;
};

/// An embedded instance, with a way to call its stores directly.
class TestStore {
public:
  /// The options get the files, the base and a sink for the warnings. With a path, it writes a store file.
  explicit TestStore(const Files &files, engine::LoadOptions options = {}, const std::string &storeFile = "");
  explicit TestStore(std::unique_ptr<engine::Instance> opened) : instance(std::move(opened)) {}

  /// Fetches the one tree pattern, or the triple patterns, of `SELECT variables { pattern }`.
  Lines fetch(const std::string &variables, const std::string &pattern, const FetchOptions &options = {});
  Lines triples(bool entailed = false) { return fetch("?s ?p ?o", "?s ?p ?o", {.entailed = entailed}); }

  TemporaryFolder folder;
  Lines warnings;
  std::unique_ptr<engine::Instance> instance;
  /// Of the last fetch; the rows are counted before duplicates go.
  runtime::Traffic traffic;
  size_t rowsYielded = 0;
};

/// The prefix `:` is `storeBase`.
ir::Plan lowerForStore(const std::string &variables, const std::string &pattern);

/// The message of the data error that the action throws, or "no error".
std::string dataErrorOf(const std::function<void()> &action);
/// The same for loading, from the file's name on.
std::string loadErrorOf(const Files &files, const engine::LoadOptions &options = {});

std::string repeated(const std::string &text, size_t times);
std::string gzipped(const std::string &text);
std::string encodedAs(const std::string &encoding, std::string text);

} // namespace xrqc::testing
