#include "Output.h"

#include "Console.h"
#include "OutputChecks.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstring>
#include <filesystem>

namespace xrqc::cli {
namespace {

/// The standard stream that goes to this file, as when the path is /dev/stdout; otherwise -1.
int streamInto(const struct stat &file) {
  for (const int descriptor : {STDOUT_FILENO, STDERR_FILENO})
    if (struct stat stream{};
        fstat(descriptor, &stream) == 0 && stream.st_dev == file.st_dev && stream.st_ino == file.st_ino)
      return descriptor;
  return -1;
}

} // namespace

Output::Output(const std::string &path) : path_(path == "-" ? "" : path) {
  if (path_.empty())
    return;
  protectInputsFrom(path);
  struct stat existing {};
  const bool exists = stat(path.c_str(), &existing) == 0;
  if (exists && !S_ISREG(existing.st_mode)) {
    // A device or a pipe cannot be replaced.
    descriptor_ = open(path.c_str(), O_WRONLY | O_CLOEXEC);
  } else if (exists && streamInto(existing) >= 0) {
    // Replacing the file would lose what the shell is appending to.
    descriptor_ = fcntl(streamInto(existing), F_DUPFD_CLOEXEC, 0);
  } else {
    std::error_code ignored;
    const std::filesystem::path target =
        exists ? std::filesystem::canonical(path, ignored) : std::filesystem::path(path);
    path_ = target;
    temporary_ = target.parent_path() / ("." + target.filename().string() + "." + std::to_string(getpid()));
    descriptor_ = open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
                       exists ? existing.st_mode & 0777 : 0666);
  }
  if (descriptor_ < 0)
    fail();
}

Output::~Output() {
  if (!path_.empty())
    close(descriptor_);
  if (!temporary_.empty())
    unlink(temporary_.c_str());
}

bool Output::isTerminal() const {
  return isatty(descriptor_);
}

bool Output::write(std::string_view text) {
  clearProgress();
  while (!text.empty()) {
    const ssize_t written = ::write(descriptor_, text.data(), text.size());
    if (written >= 0)
      text.remove_prefix(written);
    else if (errno == EPIPE)
      return false;
    else if (errno != EINTR)
      fail();
  }
  return true;
}

void Output::commit() {
  // A network file system may report a failed write only when a descriptor is closed.
  if (!temporary_.empty() && (close(dup(descriptor_)) != 0 || rename(temporary_.c_str(), path_.c_str()) != 0))
    fail();
  temporary_.clear();
}

void Output::fail() const {
  const std::string cause = std::strerror(errno);
  throw Error(Error::Kind::BadUsage, "cannot write " + (path_.empty() ? "the output" : path_) + ": " + cause);
}

void writeText(const std::string &path, std::string_view text) {
  Output output(path);
  output.write(output.isTerminal() ? printable(text) : text);
  output.commit();
}

bool isFolder(const std::string &path) {
  std::error_code ignored;
  return path.ends_with('/') || std::filesystem::is_directory(path, ignored);
}

void makeFolder(const std::string &path) {
  std::error_code problem;
  std::filesystem::create_directories(path, problem);
  if (problem)
    throw Error(Error::Kind::BadUsage, "cannot make the folder " + path + ": " + problem.message());
}

} // namespace xrqc::cli
