#include "stores/xquery/Connection.h"

#include "stores/support/Environment.h"

#include "ir/Views.h"
#include "ir/XmlText.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/Process.h>

namespace xrqc::stores::xquery {

void Connection::update(std::string_view query, const runtime::Cancellation &cancellation) {
  run(query, cancellation, [](std::string_view) { return true; });
}

std::chrono::seconds silenceLimit() {
  uint32_t seconds = 0;
  const bool isSet = llvm::to_integer(environmentValue("XRQC_XML_SILENCE"), seconds, 10);
  return std::chrono::seconds(isSet && seconds > 0 ? seconds : 600);
}

std::string printableLine(llvm::StringRef text) {
  std::string line = ir::normalizeSpace(text);
  std::replace_if(
      line.begin(), line.end(), [](char c) { return llvm::isASCII(c) && !llvm::isPrint(c); }, '?');
  return line;
}

std::string serverMessage(llvm::StringRef info) {
  if (ir::startsWith(info, "Stopped at "))
    info = info.split('\n').second;
  return printableLine(info.split("Stack Trace:").first.take_front(2000));
}

std::string describeFailure(llvm::StringRef info) {
  // Only the place of a static error is of use: it may lie in an XQueryFILTER.
  const auto [place, rest] = info.split(":\n");
  const bool isStatic = ir::startsWith(place, "Stopped at ") && ir::startsWith(rest, "[X") &&
                        ir::startsWith(rest.substr(3), "ST");
  return serverMessage(info) + (isStatic ? " At " + serverMessage(place.rsplit(' ').second) : "");
}

} // namespace xrqc::stores::xquery
