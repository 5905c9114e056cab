#pragma once

#include "support/Process.h"
#include "support/TemporaryFolder.h"

namespace xrqc::testing {

/// Ends the test as skipped under `scripts/test --no-servers`. Starting a Server calls it.
void skipWithoutServers();

/// A real server on a free loopback port, run by scripts/stores. It ends with the object, or with the test
/// program, however that ends. Every failure is an exception.
class Server {
public:
  Server(const Server &) = delete;
  Server &operator=(const Server &) = delete;

  const std::string &name() const { return name_; }
  int port() const;

  /// Sends SIGKILL to the server's own process.
  void kill() const;

protected:
  Server(const std::string &name, const Arguments &options);
  ~Server();

  /// Runs a command of scripts/stores on this server, and returns its output.
  std::string control(const std::string &command, const Arguments &arguments) const;
  std::string newName() { return "test" + std::to_string(++namesGiven_); }

  const std::string name_;
  const TemporaryFolder state_;
  Arguments flags_; ///< What scripts/stores printed.

private:
  Process supervisor_;
  int namesGiven_ = 0;
};

/// BaseX or eXist-db, where a database is a collection.
class XmlServer : public Server {
public:
  explicit XmlServer(const std::string &name) : Server(name, {}) {}

  /// Such as basex://admin:admin@127.0.0.1:PORT/DATABASE
  std::string address(const std::string &database) const { return flags_[1] + database; }

  /// The address of a database that does not exist yet.
  std::string newDatabase() { return address(newName()); }

  /// Loads a file or a folder (*.xml, *.mei, *.cellml; whitespace kept) into a new database; returns its
  /// address.
  std::string load(const std::string &path);
};

class BaseXServer : public XmlServer {
public:
  explicit BaseXServer(const std::string &name = "basex") : XmlServer(name) {}

  /// Runs commands such as "XQUERY 1 + 1" over one connection. Only the final output is returned.
  std::string execute(const Arguments &commands) const {
    return control("basex", Arguments{"--server", name_} + commands);
  }
};

class SparqlServer : public Server {
public:
  /// Virtuoso cuts its replies at `maxRows`.
  explicit SparqlServer(const std::string &name, int maxRows = 10'000)
      : Server(name, {"--max-rows", std::to_string(maxRows)}) {}

  const std::string &address() const { return flags_[1]; }
  /// What --rdf-write takes, with the credentials.
  const std::string &writeAddress() const { return flags_[3]; }

  /// The IRI of a graph that does not exist yet.
  std::string newGraph() { return "urn:graph:" + newName(); }

  /// Loads Turtle or N-Triples into a new graph, and returns its IRI. A file's default base is its own URI.
  std::string loadFile(const std::string &path, const std::string &base = "");
  std::string loadText(std::string_view turtle, const std::string &base = "");

  /// --rdf, --rdf-write and --graph, for xrqc.
  Arguments flags(const std::string &graph) const { return flags_ + Arguments{"--graph", graph}; }
};

/// Whether this is a run of `scripts/test --all`. No other run may start a server that Maven fetches.
bool runsAllServers();

/// The test program's own servers, each started at its first use. `scripts/stores list` has the names.
XmlServer &xmlServer(const std::string &name);
BaseXServer &basexServer(const std::string &name = "basex");
SparqlServer &sparqlServer(const std::string &name);
SparqlServer &virtuosoServer();
SparqlServer &oxigraphServer();

} // namespace xrqc::testing
