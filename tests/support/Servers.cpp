#include "support/Servers.h"

#include <sstream>
#include <stdexcept>

namespace xrqc::testing {

Server::Server(const std::string &name, const Arguments &options)
    : name_(name),
      supervisor_(Arguments{sourcePath("scripts/stores"), "start", "--state", state_.path(), "--servers",
                            name, "--free-ports", "--no-example", "--quick-start", "--attached"} +
                      options,
                  {.keepInputOpen = true}) {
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

std::string BaseXServer::load(const std::string &path) {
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

BaseXServer &basexServer() {
  static BaseXServer server;
  return server;
}

SparqlServer &virtuosoServer() {
  static SparqlServer server("virtuoso");
  return server;
}

SparqlServer &oxigraphServer() {
  static SparqlServer server("oxigraph");
  return server;
}

} // namespace xrqc::testing
