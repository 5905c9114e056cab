#include "support/Servers.h"

#include <gtest/gtest.h>

#include <cstdlib>
#include <map>
#include <mutex>
#include <sstream>
#include <stdexcept>

namespace xrqc::testing {
namespace {

template <class Kind>
Kind &startedOnce(const std::string &name) {
  static std::mutex mutex;
  static std::map<std::string, Kind> servers;
  const std::lock_guard lock(mutex);
  return servers.try_emplace(name, name).first->second;
}

Arguments startCommand(const std::string &name, const std::string &state) {
  skipWithoutServers();
  return {sourcePath("scripts/stores"),
          "start",
          "--state",
          state,
          "--servers",
          name,
          "--free-ports",
          "--no-example",
          "--quick-start",
          "--attached"};
}

} // namespace

void skipWithoutServers() {
  if (!std::getenv("XRQC_NO_SERVERS"))
    return;
  [] { GTEST_SKIP() << "it needs a server"; }();
  // GoogleTest takes this exception for a result that is reported already.
  throw ::testing::AssertionException({::testing::TestPartResult::kSkip, __FILE__, __LINE__, ""});
}

Server::Server(const std::string &name, const Arguments &options)
    : name_(name), supervisor_(startCommand(name, state_.path()) + options, {.keepInputOpen = true}) {
  std::istringstream line(supervisor_.readLine());
  for (std::string word; line >> word;)
    flags_.push_back(word);
}

Server::~Server() {
  supervisor_.wait();
}

std::string Server::control(const std::string &command, const Arguments &arguments) const {
  const ProcessResult result =
      runProcess(Arguments{sourcePath("scripts/stores"), command, "--state", state_.path()} + arguments);
  if (result.status != 0)
    throw std::runtime_error(result.err);
  return result.out;
}

int Server::port() const {
  return std::stoi(flags_[1].substr(flags_[1].rfind(':') + 1));
}

void Server::kill() const {
  const std::string record = readFile(state_ / (name_ + "/process.json")), key = "\"pid\":";
  const int pid = std::stoi(record.substr(record.find(key) + key.size()));
  if (pid <= 1 || ::kill(pid, SIGKILL) != 0)
    throw std::runtime_error("cannot kill " + name_);
}

std::string XmlServer::load(const std::string &path) {
  const std::string database = newName();
  control("load", {name_, path, database});
  return address(database);
}

std::string SparqlServer::loadFile(const std::string &path, const std::string &base) {
  std::string graph = newGraph();
  control("load", {name_, path, graph, "--base", base});
  return graph;
}

std::string SparqlServer::loadText(std::string_view turtle, const std::string &base) {
  return loadFile(state_.write("input.ttl", turtle), base);
}

bool runsAllServers() {
  const char *value = std::getenv("XRQC_ALL_SERVERS");
  return value != nullptr && std::string_view(value) == "1";
}

XmlServer &xmlServer(const std::string &name) {
  return name.starts_with("basex") ? basexServer(name) : startedOnce<XmlServer>(name);
}

BaseXServer &basexServer(const std::string &name) {
  return startedOnce<BaseXServer>(name);
}

SparqlServer &sparqlServer(const std::string &name) {
  return startedOnce<SparqlServer>(name);
}

SparqlServer &virtuosoServer() {
  return sparqlServer("virtuoso");
}

SparqlServer &oxigraphServer() {
  return sparqlServer("oxigraph");
}

} // namespace xrqc::testing
