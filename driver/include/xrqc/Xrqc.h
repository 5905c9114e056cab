#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

/// The library: parse a Query, open Sources, compile a Plan of the two, and run it.
///
/// Objects are cheap handles to immutable state, and may be shared between threads. Every failure is an
/// Error.
namespace xrqc {

std::string_view version();

/// Messages, plans and CSV may hold any character of the data. This spells out those that a terminal would
/// obey, and the marks that override the direction of text. Line ends and tabs stay.
std::string printable(std::string_view text);

class Error : public std::runtime_error {
public:
  /// The values are the exit statuses of the command line.
  enum class Kind { BadQuery = 1, BadUsage = 2, BadData = 3, StoreFailed = 4 };

  Error(Kind kind, const std::string &message) : std::runtime_error(message), kind_(kind) {}
  Kind kind() const { return kind_; }

private:
  Kind kind_;
};

struct Diagnostic {
  bool isError = true;
  /// From 1, in characters.
  unsigned line = 1, column = 1, length = 1;
  std::string message;
  std::vector<std::string> notes;
  /// As a compiler prints it, with the query's line and a caret.
  std::string rendered;
};

/// Its message is all the diagnostics, rendered.
class QueryError : public Error {
public:
  explicit QueryError(std::vector<Diagnostic> diagnostics);
  const std::vector<Diagnostic> &diagnostics() const { return diagnostics_; }

private:
  std::vector<Diagnostic> diagnostics_;
};

/// Stops work from another thread, from a signal handler, or at a limit of time or memory.
class StopSource {
public:
  StopSource();
  /// The limits must be set before the work starts.
  void setTimeout(double seconds);
  /// For the intermediate results of the runs that share this object; by default half of the machine's
  /// memory. A quarter of it is the most that one reply of a live store may take.
  void setMemoryLimit(uint64_t bytes);
  void stop() const;
  bool isStopped() const;

  struct State;
  const State &state() const { return *state_; }

private:
  std::shared_ptr<State> state_;
};

/// Takes a message for the user. It may be called from any thread.
using WarningHandler = std::function<void(const std::string &)>;

/// The graphs that a query sees, by their IRIs.
struct Dataset {
  /// The default graph is their merge; an empty list makes it empty. Absent: the store's own default.
  std::optional<std::vector<std::string>> defaultGraphs;
  /// Those that GRAPH ranges over. Absent: all that the store has.
  std::optional<std::vector<std::string>> namedGraphs;
};

struct QueryOptions {
  /// What diagnostics call the query.
  std::string name = "query";
  /// What its relative IRIs resolve against; by default the current folder.
  std::string base;
  /// Variables, without "?", and their terms in the query's syntax.
  std::vector<std::pair<std::string, std::string>> parameters;
  /// Makes every SELECT without DISTINCT keep its duplicate rows, as standard SPARQL does.
  bool keepDuplicates = false;
  /// If either list is given, it replaces the query's FROM and FROM NAMED.
  Dataset dataset;
};

class Query {
public:
  /// A DESCRIBE is a Construct.
  enum class Form { Select, Ask, Construct };

  /// The text is UTF-8, or UTF-16. Throws a QueryError.
  static Query parse(std::string text, const QueryOptions &options = {});
  /// Such a text as UTF-8 with line feeds, for an editor to show. The name is for the Error.
  static std::string decode(std::string_view text, const std::string &name);

  Form form() const;
  /// The answer's columns, without "?".
  std::vector<std::string> variables() const;
  /// Whether it is a CONSTRUCT with an XML template.
  bool constructsTrees() const;
  /// Whether it sends requests to endpoints of its own choosing.
  bool usesService() const;
  /// Whether it has XQuery of its own evaluated by the XML store.
  bool usesXQueryFilter() const;
  const std::vector<Diagnostic> &warnings() const;
  std::string syntaxTree() const;
  /// The algebra before any pass.
  std::string algebra() const;

  struct State;
  const State &state() const { return *state_; }

private:
  std::shared_ptr<const State> state_;
};

/// The `file:` URI of a file or, if the path ends in "/", of a folder.
std::string fileUri(const std::string &path);

enum class XmlDialect { Standard, BaseX };
enum class RdfDialect { Standard, Virtuoso };

struct SourceOptions {
  /// Files, folders, or the address of a live store.
  std::vector<std::string> xml, rdf;
  /// A file written by `load`, in place of `xml` and `rdf`.
  std::string store;
  std::string base;
  std::vector<std::string> idAttributes;
  bool embeddedRdf = false;
  bool entailment = true;
  bool readDtds = false;
  bool skipBad = false;
  /// Of a live endpoint: its default graph, its Graph Store Protocol address, and its dialect if it does not
  /// tell.
  std::string graph, rdfWrite;
  std::optional<RdfDialect> rdfDialect;
  WarningHandler warn;
  /// Takes a stage of loading and how much of it is done, from 0 to 1. It may be called from any thread.
  std::function<void(std::string_view, double)> progress;
  /// Whether a document's URI loses its file's last extension.
  bool dropExtension = false;
  /// Whether `load` gives a store file an index of words, for `contains text`.
  bool indexWords = false;
};

/// Whether the file is the store file, or one that `xml` or `rdf` gives.
bool isAmongSources(const std::string &path, const SourceOptions &sources);

struct Counts {
  uint64_t documents = 0, nodes = 0, statedTriples = 0, entailedTriples = 0;
};

class Sources {
public:
  /// Checks the options. Files are read, and stores asked, when they are first needed.
  static Sources open(SourceOptions options);

  /// Reads the files now, and counts what they hold. Live stores are not counted.
  Counts read(const StopSource &stop = {}) const;
  /// What queries should resolve against: the given base, or the store's. Empty for plain files without one.
  std::string base(const StopSource &stop = {}) const;

  struct State;
  State &state() const { return *state_; }

private:
  std::shared_ptr<State> state_;
};

struct LoadTargets {
  /// A store file. Empty targets are left out.
  std::string file;
  /// BaseX databases, over which the documents are spread.
  std::vector<std::string> xml;
  /// The address of an endpoint, or of a BaseX database.
  std::string rdf;
  bool replace = false;
};

/// Copies plain files into stores. `graph` and `rdfWrite` describe the target endpoint.
Counts load(const SourceOptions &sources, const LoadTargets &targets, const StopSource &stop = {});

std::vector<std::string> strategyNames();

struct PassInfo {
  std::string name, summary;
  bool required = false;
};

/// In the order in which they run.
std::vector<PassInfo> passList();

struct CompileOptions {
  std::string strategy = "auto";
  std::vector<std::string> disabledPasses;
  /// Takes each pass's name and the algebra after it.
  std::function<void(std::string_view, const std::string &)> afterPass;
  /// Of the queries that are shown for a side which is no live store.
  XmlDialect xmlDialect = XmlDialect::Standard;
  RdfDialect rdfDialect = RdfDialect::Standard;
  /// Gathers statistics even where the plan does not depend on them.
  bool withEstimates = false;
  /// Takes the warnings of this plan's runs, in place of the sources' handler.
  WarningHandler warn;
};

struct GeneratedQuery {
  /// The fetch's number in the printed plan.
  unsigned number = 0;
  bool isXQuery = false;
  std::string text;
};

struct Term {
  enum class Kind { Unbound, Iri, BlankNode, Literal };

  Kind kind = Kind::Unbound;
  std::string text;
  /// Of a literal; a plain string has neither.
  std::string language, datatype;
};

enum class Format { Table, Tsv, Csv, Json, Xml, Turtle, NTriples };

struct OutputOptions {
  Format format = Format::Tsv;
  /// Leaves CSV cells unguarded that a spreadsheet would run as formulas.
  bool rawCsv = false;
  /// Of a table: its most columns, or 0 for any number, and whether it is coloured.
  unsigned width = 0;
  bool colour = false;
};

/// What a CONSTRUCT query builds. The triples' relative IRIs point into a file trees.xml beside them.
struct Constructed {
  std::string trees, triples;
};

/// A whole query as one XQuery, which runs without this library.
struct Standalone {
  std::string query;
  /// The triples of files as RDF/XML, if the query is to read them from a file.
  std::string graph;
};

enum class ExplainFormat { Text, Json, Dot };

struct ExplainOptions {
  ExplainFormat format = ExplainFormat::Text;
  /// Runs the plan, and adds what each operator did.
  bool analyze = false;
  /// Adds the estimated cost of every strategy.
  bool alternatives = true;
};

class Plan {
public:
  /// Without any source, the plan is made for live stores of which nothing is known, and runs on no data.
  static Plan compile(const Query &query, const Sources &sources, const CompileOptions &options = {},
                      const StopSource &stop = {});

  const Query &query() const;
  /// The algebra after all passes.
  std::string algebra() const;
  std::vector<GeneratedQuery> generatedQueries() const;
  /// Of a conjunctive query. It reads the triples of files from `graphFile` or, without one, holds them.
  Standalone standalone(const std::string &graphFile = {}, const StopSource &stop = {}) const;
  std::string explain(const ExplainOptions &options = {}, const StopSource &stop = {}) const;

  /// Calls `take` with each row until it returns false, and returns the number of rows. A yes is one empty
  /// row. If this throws, the rows so far are not the whole answer.
  uint64_t forEachRow(const std::function<bool(std::span<const Term>)> &take,
                      const StopSource &stop = {}) const;
  /// Passes the answer to `take` piece by piece, until that returns false. Returns the number of solutions.
  uint64_t write(const OutputOptions &options, const std::function<bool(std::string_view)> &take,
                 const StopSource &stop = {}) const;
  /// The format is Turtle or NTriples.
  Constructed construct(Format format = Format::Turtle, const StopSource &stop = {}) const;

  struct State;
  const State &state() const { return *state_; }

private:
  std::shared_ptr<const State> state_;
};

} // namespace xrqc
