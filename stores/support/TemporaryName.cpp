#include "stores/support/TemporaryName.h"

#include "stores/support/Digests.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/MemoryBuffer.h>
#include <llvm/Support/xxhash.h>

#include <csignal>
#include <ctime>
#include <sys/stat.h>
#include <unistd.h>

namespace xrqc::stores {
namespace {

/// Equal for processes that see each other's ids: those of one boot and one container. Empty if unknown.
std::string processIdSpace() {
  struct stat space {};
  const auto boot = llvm::MemoryBuffer::getFileAsStream("/proc/sys/kernel/random/boot_id");
  if (!boot || stat("/proc/self/ns/pid", &space) != 0)
    return "";
  return llvm::utohexstr(llvm::xxHash64((*boot)->getBuffer().str() + std::to_string(space.st_ino)), true);
}

} // namespace

std::string newTemporaryName() {
  return std::to_string(std::time(nullptr)) + "-" + processIdSpace() + "-" + std::to_string(getpid()) + "-" +
         uniqueDigits();
}

bool isAbandoned(std::string_view name) {
  constexpr std::time_t day = 24 * 60 * 60;
  llvm::SmallVector<llvm::StringRef, 4> parts;
  llvm::StringRef(name).split(parts, '-');
  std::time_t made = 0;
  pid_t process = 0;
  if (parts.size() != 4 || !llvm::to_integer(parts[0], made, 10) || !llvm::to_integer(parts[2], process, 10))
    return false;
  const bool ranHere = !parts[1].empty() && parts[1] == processIdSpace();
  return ranHere ? kill(process, 0) != 0 && errno == ESRCH : std::time(nullptr) - made > day;
}

} // namespace xrqc::stores
