#include "runtime/MemoryBudget.h"

#include <llvm/Support/ErrorHandling.h>

#include <mutex>
#include <unistd.h>

namespace xrqc::runtime {

MemoryBudget::MemoryBudget()
    : limit_(static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE) / 2) {
  // The system may refuse memory before the budget does, and LLVM's containers would then abort.
  static std::once_flag installed;
  std::call_once(installed, [] {
    llvm::install_bad_alloc_error_handler([](void *, const char *, bool) { throw std::bad_alloc(); });
  });
}

void Reservation::growTo(uint64_t bytes) {
  uint64_t before = bytes_;
  while (before < bytes && !bytes_.compare_exchange_weak(before, bytes)) {
  }
  if (before >= bytes || (budget_.used_ += bytes - before) <= budget_.limit_)
    return;
  const uint64_t limit = budget_.limit_;
  throw OverBudget(ir::Fault::Store, "the query's intermediate results need more than the " +
                                         (limit >> 20 ? std::to_string(limit >> 20) + " MiB"
                                                      : std::to_string(limit >> 10) + " KiB") +
                                         " that are allowed; narrow the query, or raise --max-memory");
}

} // namespace xrqc::runtime
