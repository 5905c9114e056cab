#pragma once

#include "runtime/Store.h"

namespace xrqc::engine {

/// What node URIs depend on, beside the documents.
struct NodeNaming {
  /// Ends in "/". Empty if not given.
  std::string base;
  std::vector<std::string> idAttributes;
  /// Whether a document's URI loses its file's last extension.
  bool dropsExtension = false;
};

/// An rdf:RDF element, taken out of its document.
struct RdfElement {
  /// What messages call the document.
  std::string source;
  /// The element's own node URI.
  std::string uri;
  /// In canonical form.
  std::string text;
  /// Its nearest ancestor's xml:lang; empty if it has its own.
  std::string inheritedLanguage;
  /// The xml:base of each ancestor that has one, from the root down.
  std::vector<std::string> inheritedBases;
};

/// Plain files, and how to read them.
struct LoadOptions {
  /// Files and folders.
  std::vector<std::string> xml, rdf;
  NodeNaming naming;
  /// Whether every rdf:RDF element of the documents is one more RDF source.
  bool embeddedRdf = false;
  /// Whether local DTD files and catalogs may be read.
  bool readDtds = false;
  /// Whether a broken file is left out with a warning, instead of being an error.
  bool skipBad = false;
  runtime::Warn warn = [](const std::string &) {};
  /// Takes the stage's name, and how much of it is done, from 0 to 1. Called from any thread.
  std::function<void(std::string_view, double)> progress = [](std::string_view, double) {};
  /// More RDF sources, from documents that are no files.
  std::vector<RdfElement> rdfElements;
  /// Takes the path, the base and the text of each RDF file in JSON, on any thread. If null, those are
  /// refused.
  std::function<void(const std::string &, const std::string &, const std::string &)> takeJsonLd = nullptr;
  /// Whether a store file gets an index of words.
  bool indexWords = false;
};

} // namespace xrqc::engine
