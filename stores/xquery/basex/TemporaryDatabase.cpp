#include "stores/xquery/basex/TemporaryDatabase.h"

#include "backends/xquery/Ast.h"
#include "stores/support/Digests.h"

#include <llvm/ADT/StringExtras.h>

#include <thread>

namespace xrqc::stores::xquery::basex {
namespace {

/// The second of creation follows it, then a hyphen and random digits.
const std::string temporaryPrefix = "xrqc-temporary-";

/// A run starts to read its database at once, and the server drops none that is being read or filled.
constexpr std::chrono::seconds leftoverAge = std::chrono::hours(1);

int64_t secondsNow() {
  const auto now = std::chrono::system_clock::now().time_since_epoch();
  return std::chrono::duration_cast<std::chrono::seconds>(now).count();
}

/// False if the server refuses, or does not answer in time.
bool tryToDrop(BaseXServer &server, llvm::StringRef name, const runtime::Cancellation &patience) {
  try {
    const std::string literal = backends::xquery::quote(name);
    server.update("if (db:exists(" + literal + ")) then db:drop(" + literal + ") else ()", patience);
    return true;
  } catch (const ir::Error &) {
    return false;
  }
}

} // namespace

TemporaryDatabase::TemporaryDatabase(BaseXServer &server)
    : server_(server), name_(temporaryPrefix + std::to_string(secondsNow()) + "-" + uniqueDigits()) {}

TemporaryDatabase::~TemporaryDatabase() {
  // The run's own cancellation must not stop this. A session that has just been closed may still hold the
  // database for a moment; what stays even so is swept later.
  runtime::Cancellation patience;
  patience.setTimeout(std::chrono::seconds(5));
  for (int attempt = 0; attempt < 5 && !tryToDrop(server_, name_, patience); ++attempt)
    std::this_thread::sleep_for(std::chrono::milliseconds(10 << attempt));
}

void sweepTemporaryDatabases(BaseXServer &server, const runtime::Cancellation &cancellation) {
  const std::string names = server.ask(
      "string-join(db:list()[matches(., '^" + temporaryPrefix + "[0-9]+-[0-9a-f]+$')], ' ')", cancellation);
  runtime::Cancellation patience(&cancellation);
  patience.setTimeout(std::chrono::seconds(1));
  for (llvm::StringRef name : llvm::split(names, ' ')) {
    int64_t created = 0;
    if (llvm::to_integer(name.substr(temporaryPrefix.size()).split('-').first, created, 10) &&
        secondsNow() - created > leftoverAge.count())
      tryToDrop(server, name, patience);
  }
}

} // namespace xrqc::stores::xquery::basex
