#pragma once

#include "Xrqc.h"

/// Looking around in the data, whether it lies in files or in live stores.
namespace xrqc {

struct Outline {
  struct Path {
    /// The index of the path that this one extends; absent for a root element.
    std::optional<size_t> parent;
    /// "title", "@who" or "text()". Names are local ones, also those of attributes.
    std::string step;
    uint64_t nodes = 0;
  };

  struct Use {
    std::string iri;
    uint64_t triples = 0;
  };

  uint64_t documents = 0;
  /// A parent comes before its children.
  std::vector<Path> paths;
  /// The most used come first.
  std::vector<Use> predicates, classes;
};

/// The counts of a live XML store are its statistics, which may be stale.
Outline outlineOf(const Sources &sources, const StopSource &stop = {});

/// A document's canonical XML around one of its nodes.
struct Excerpt {
  std::string document;
  std::string before, node, after;
  /// Whether the document goes on beyond either end.
  bool omitsStart = false, omitsEnd = false;
};

/// Each of the three parts has at most `mostBytes`. Absent if no node has this URI.
std::optional<Excerpt> excerptOf(const Sources &sources, const std::string &uri, size_t mostBytes,
                                 const StopSource &stop = {});

struct Triple {
  Term subject, predicate, object;
};

/// At most `mostTriples` of those that mention the IRI, and of those that describe the blank nodes in them.
std::vector<Triple> annotationsOf(const Sources &sources, const std::string &iri, size_t mostTriples,
                                  const StopSource &stop = {});

} // namespace xrqc
