#pragma once

#include <xrqc/Xrqc.h>

/// The SPARQL Protocol and the workbench, on top of the public API alone.
namespace xrqc::serve {

struct Example {
  std::string name, query;
};

struct ServerOptions {
  std::string host = "127.0.0.1";
  /// 0 takes a free one.
  uint16_t port = 7171;
  /// Names that a Host header may have, beside `host`, localhost and numeric addresses.
  std::vector<std::string> allowedHosts;
  /// Sites whose pages may call the endpoint, or "*".
  std::vector<std::string> allowedOrigins;
  bool allowService = false, allowXQueryFilter = false;
  bool rawCsv = false;
  /// How each query is read. The base is that of the sources.
  QueryOptions query;

  /// Of each query. The time includes its wait for a turn.
  double seconds = 60;
  uint64_t bytes = uint64_t{1} << 30;
  /// How many queries run at once.
  unsigned queries = 8;

  std::vector<Example> examples;
  /// Takes warnings, and the failures that clients are not told in full.
  WarningHandler log;
};

/// Reads the data, passes the server's address to `ready`, and answers requests until `stop` is stopped.
void run(const SourceOptions &sources, const ServerOptions &options,
         const std::function<void(const std::string &)> &ready, const StopSource &stop);

} // namespace xrqc::serve
