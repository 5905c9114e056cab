#include "engine/file/AtomicFile.h"

#include "ir/Error.h"

#include <llvm/ADT/SmallString.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>

#include <cstring>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

namespace xrqc::engine {
namespace {

std::string temporaryNameIn(const std::string &folder) {
  llvm::SmallString<256> name;
  llvm::sys::fs::createUniquePath(".xrqc-%%%%%%%%%%%%.tmp", name, false);
  return folder + "/" + name.c_str();
}

} // namespace

AtomicFile::AtomicFile(const std::string &path) : path_(path), target_(path) {
  // A link stays, and the file that it leads to is replaced.
  if (llvm::SmallString<256> real; !llvm::sys::fs::real_path(path, real))
    target_ = real.str();
  struct stat old {};
  const bool exists = ::stat(target_.c_str(), &old) == 0;
  if (exists && !S_ISREG(old.st_mode))
    throw ir::Error(ir::Fault::Usage, "cannot write " + path + ": it is not a regular file");
  folder_ = llvm::sys::path::parent_path(target_);
  if (folder_.empty())
    folder_ = ".";

  // Naming it later goes through /proc.
  if (::access("/proc/self/fd", X_OK) == 0)
    descriptor_ = ::open(folder_.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
  if (descriptor_ < 0) {
    temporary_ = temporaryNameIn(folder_);
    descriptor_ = ::open(temporary_.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
  }
  if (descriptor_ < 0)
    fail();
  if (exists)
    ::fchmod(descriptor_, old.st_mode & 0777);
}

AtomicFile::~AtomicFile() {
  ::close(descriptor_);
  if (!temporary_.empty())
    ::unlink(temporary_.c_str());
}

void AtomicFile::fail() const {
  throw ir::Error(ir::Fault::Store, "cannot write " + path_ + ": " + std::strerror(errno));
}

void AtomicFile::append(std::string_view bytes) {
  if (!pending_.empty()) {
    const size_t head = std::min(bytes.size(), hugePage - pending_.size());
    pending_ += bytes.substr(0, head);
    bytes.remove_prefix(head);
    if (pending_.size() < hugePage)
      return;
    writeAtEnd(pending_);
  }
  writeAtEnd(bytes.substr(0, bytes.size() / hugePage * hugePage));
  pending_ = bytes.substr(bytes.size() / hugePage * hugePage);
}

void AtomicFile::overwriteStart(std::string_view bytes) {
  const std::string_view written = bytes.substr(0, size_), held = bytes.substr(written.size());
  writeAt(0, written);
  pending_.replace(0, held.size(), held);
}

void AtomicFile::writeAt(size_t offset, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::pwrite(descriptor_, bytes.data(), bytes.size(), offset);
    if (written < 0 && errno == EINTR)
      continue;
    if (written < 0)
      fail();
    bytes.remove_prefix(written);
    offset += written;
  }
}

void AtomicFile::writeAtEnd(std::string_view bytes) {
  writeAt(size_, bytes);
  // The disk can start on a large piece while we prepare the next.
  if (bytes.size() >= hugePage)
    ::sync_file_range(descriptor_, size_, bytes.size(), SYNC_FILE_RANGE_WRITE);
  size_ += bytes.size();
}

void AtomicFile::commit() {
  writeAtEnd(pending_);
  if (::fdatasync(descriptor_) != 0)
    fail();
  if (temporary_.empty()) {
    const std::string name = temporaryNameIn(folder_);
    const std::string self = "/proc/self/fd/" + std::to_string(descriptor_);
    if (::linkat(AT_FDCWD, self.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) != 0)
      fail();
    temporary_ = name;
  }
  if (::rename(temporary_.c_str(), target_.c_str()) != 0)
    fail();
  temporary_.clear();
}

} // namespace xrqc::engine
