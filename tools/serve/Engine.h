#pragma once

#include "serve/Connection.h"
#include "serve/Server.h"

#include <condition_variable>
#include <list>

namespace xrqc::serve {

/// The data, and the rules under which clients may query it.
class Engine {
public:
  Engine(const SourceOptions &sources, ServerOptions options, const StopSource &stop);

  const Sources &sources() const { return sources_; }
  const ServerOptions &options() const { return options_; }

  /// Also refuses what the server's options do not allow.
  /// A dataset with either list replaces the server's own and the query's.
  Query parse(std::string text, const Dataset &dataset) const;
  /// What a client is told of a failure. One that names a file or a store goes to the log instead.
  HttpError publicForm(const Error &error) const;

private:
  friend class Job;

  ServerOptions options_;
  Sources sources_;
  std::vector<std::string> privateNames_;

  std::mutex mutex_;
  std::condition_variable turnEnded_;
  /// In order of arrival. The first `options_.queries` of them run.
  std::list<const class Job *> jobs_;
};

/// The work for one request. It waits for its turn, has its own limits, and stops when the client leaves.
class Job {
public:
  Job(Engine &engine, Connection &client);
  Job(const Job &) = delete;
  Job &operator=(const Job &) = delete;
  ~Job() { leave(); }

  const StopSource &stop() const { return stop_; }

private:
  bool awaitTurn();
  void leave();

  Engine &engine_;
  Connection &client_;
  StopSource stop_;
};

} // namespace xrqc::serve
