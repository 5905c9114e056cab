#include "driver/State.h"
#include "ir/Iri.h"
#include "ir/Views.h"
#include "passes/Pipeline.h"
#include "runtime/results/Escaping.h"

#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>

namespace xrqc {

std::string_view version() {
  return XRQC_VERSION;
}

std::string printable(std::string_view text) {
  std::string shown;
  while (!text.empty()) {
    const std::string_view piece = text.substr(0, text.find_first_of("\n\t"));
    const std::string_view end = text.substr(piece.size(), 1);
    const bool endsInCrLf = end == "\n" && piece.ends_with('\r');
    runtime::results::appendPrintable(shown, piece.substr(0, piece.size() - endsInCrLf));
    shown += endsInCrLf ? "\r\n" : end;
    text.remove_prefix(piece.size() + end.size());
  }
  return shown;
}

StopSource::StopSource() : state_(std::make_shared<State>()) {}

void StopSource::setTimeout(double seconds) {
  state_->cancellation.setTimeout(std::chrono::duration<double>(seconds));
}

void StopSource::setMemoryLimit(uint64_t bytes) {
  state_->memory.setLimit(bytes);
  state_->cancellation.setMemoryLimit(bytes);
}

bool StopSource::isStopped() const {
  return state_->cancellation.isCancelled();
}

void StopSource::stop() const {
  state_->cancellation.cancel();
}

std::string fileUri(const std::string &path) {
  llvm::SmallString<256> absolute(path);
  llvm::sys::fs::make_absolute(absolute);
  llvm::sys::path::remove_dots(absolute, true);
  if (path.ends_with('/') && !ir::endsWith(absolute.str(), "/"))
    absolute += "/";
  return ir::fileUri(absolute.str());
}

std::vector<std::string> strategyNames() {
  std::vector<std::string> names;
  for (const passes::Strategy &strategy : passes::allStrategies())
    names.emplace_back(strategy.name);
  return names;
}

std::vector<PassInfo> passList() {
  std::vector<PassInfo> list;
  for (const passes::Pass &pass : passes::allPasses())
    list.push_back({std::string(pass.name), std::string(pass.summary), pass.required});
  return list;
}

} // namespace xrqc
