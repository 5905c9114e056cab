#include "stores/xquery/basex/TemporaryDatabase.h"

#include "backends/xquery/Ast.h"
#include "stores/support/TemporaryName.h"

#include <llvm/ADT/StringExtras.h>

#include <ctime>
#include <thread>

namespace xrqc::stores::xquery::basex {
namespace {

const std::string temporaryPrefix = "xrqc-temporary-";

/// A name of the form TIME-RANDOM tells no process, so its age decides.
bool isLeftover(llvm::StringRef name) {
  constexpr std::time_t hour = 3600;
  std::time_t made = 0;
  if (name.count('-') == 1 && llvm::to_integer(name.split('-').first, made, 10))
    return std::time(nullptr) - made > hour;
  return isAbandoned(name);
}

} // namespace

TemporaryDatabase::TemporaryDatabase(BaseXServer &server)
    : server_(server), name_(temporaryPrefix + newTemporaryName()) {}

TemporaryDatabase::~TemporaryDatabase() {
  using backends::xquery::quote;
  const std::string query = "if (db:exists(" + quote(name_) + ")" +
                            (replaced_.empty() ? "" : " and db:exists(" + quote(replaced_) + ")") +
                            ") then db:drop(" + quote(name_) + ") else ()";
  // The run's own cancellation must not stop this.
  runtime::Cancellation patience;
  patience.setTimeout(std::chrono::seconds(5));
  for (int attempt = 0; attempt < 5; ++attempt) {
    try {
      server_.update(query, patience);
      return;
    } catch (const ir::Error &) {
      // A session that has just been closed may still hold the database for a moment.
      std::this_thread::sleep_for(std::chrono::milliseconds(10 << attempt));
    }
  }
}

void warnOfLeftovers(BaseXServer &server, const runtime::Warn &warn,
                     const runtime::Cancellation &cancellation) {
  const std::string names = server.ask(
      "string-join(db:list()[matches(., '^" + temporaryPrefix + "[0-9a-f-]+$')], ' ')", cancellation);
  std::vector<std::string> commands;
  for (const llvm::StringRef name : llvm::split(names, ' '))
    if (isLeftover(name.substr(temporaryPrefix.size())))
      commands.push_back("DROP DB " + name.str());
  if (!commands.empty())
    warn(server.address().shown +
         ": a run that was killed seems to have left temporary data in this server; " +
         "BaseX removes it with: " + llvm::join(commands, "; "));
}

} // namespace xrqc::stores::xquery::basex
