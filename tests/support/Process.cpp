#include "support/Process.h"

#include "support/TemporaryFolder.h"

#include <array>
#include <cstring>
#include <fcntl.h>
#include <ostream>
#include <poll.h>
#include <spawn.h>
#include <stdexcept>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

namespace xrqc::testing {
namespace {

std::vector<char *> nullTerminated(const Arguments &strings) {
  std::vector<char *> pointers;
  pointers.reserve(strings.size() + 1);
  for (const std::string &string : strings)
    pointers.push_back(const_cast<char *>(string.c_str()));
  pointers.push_back(nullptr);
  return pointers;
}

Arguments environmentWith(const std::map<std::string, std::string> &added) {
  Arguments entries;
  for (char **entry = environ; *entry; ++entry)
    if (!added.contains(std::string(*entry, std::strcspn(*entry, "="))))
      entries.emplace_back(*entry);
  for (const auto &[name, value] : added)
    entries.push_back(name + "=" + value);
  return entries;
}

/// Returns an errno. The program gets default signal handling, whatever the test's own is.
int spawnProgram(int &pid, const Arguments &command, const ProcessOptions &options,
                 const std::array<int, 3> &streams) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (int target = 0; target < 3; ++target)
    posix_spawn_file_actions_adddup2(&actions, streams[target], target);
  if (!options.folder.empty())
    posix_spawn_file_actions_addchdir_np(&actions, options.folder.c_str());

  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  sigset_t signals;
  sigfillset(&signals);
  posix_spawnattr_setsigdefault(&attributes, &signals);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);

  const Arguments environment = environmentWith(options.environment);
  const int error = posix_spawnp(&pid, command.front().c_str(), &actions, &attributes,
                                 nullTerminated(command).data(), nullTerminated(environment).data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  return error;
}

} // namespace

std::ostream &operator<<(std::ostream &stream, const ProcessResult &result) {
  return stream << "status " << result.status << "\nstdout:\n" << result.out << "\nstderr:\n" << result.err;
}

void Process::Stream::close() {
  if (descriptor >= 0)
    ::close(descriptor);
  descriptor = -1;
}

Process::Process(const Arguments &command, const ProcessOptions &options)
    : keepInputOpen_(options.keepInputOpen) {
  // Input is a socket, to which we can write without SIGPIPE if the program has gone.
  int in[2], out[2], err[2];
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, in) || pipe2(out, O_CLOEXEC) ||
      pipe2(err, O_CLOEXEC))
    throw std::runtime_error("cannot make pipes for " + command.front());
  in_ = {in[1], options.input};
  out_.descriptor = out[0];
  err_.descriptor = err[0];

  const int error = spawnProgram(pid_, command, options, {in[0], out[1], err[1]});
  for (const int descriptor : {in[0], out[1], err[1]})
    ::close(descriptor);
  if (error) {
    for (Stream *stream : {&in_, &out_, &err_})
      stream->close();
    throw std::runtime_error("cannot run " + command.front() + ": " + std::strerror(error));
  }
}

Process::~Process() {
  signal(SIGKILL);
  if (pid_ > 0)
    waitpid(pid_, nullptr, 0);
  for (Stream *stream : {&in_, &out_, &err_})
    stream->close();
}

void Process::signal(int number) const {
  if (pid_ > 0)
    kill(pid_, number);
}

void Process::closeOutput() {
  out_.close();
}

/// Waits until a stream is ready, and moves what it can.
void Process::exchange() {
  if (in_.pending.empty() && !keepInputOpen_)
    in_.close();
  pollfd ready[] = {{in_.pending.empty() ? -1 : in_.descriptor, POLLOUT, 0},
                    {out_.descriptor, POLLIN, 0},
                    {err_.descriptor, POLLIN, 0}};
  if (poll(ready, 3, -1) < 0)
    return;
  if (ready[0].revents) {
    const ssize_t sent =
        send(in_.descriptor, in_.pending.data(), in_.pending.size(), MSG_NOSIGNAL | MSG_DONTWAIT);
    if (sent >= 0 || errno != EAGAIN)
      in_.pending.erase(0, sent < 0 ? std::string::npos : sent);
  }
  for (const auto &[events, stream] : {std::pair{ready[1].revents, &out_}, {ready[2].revents, &err_}}) {
    if (!events)
      continue;
    char buffer[1 << 16];
    const ssize_t size = read(stream->descriptor, buffer, sizeof buffer);
    if (size > 0)
      stream->pending.append(buffer, size);
    else
      stream->close();
  }
}

std::string Process::readLine(Stream &stream) {
  size_t end = 0;
  while ((end = stream.pending.find('\n')) == std::string::npos) {
    if (stream.descriptor < 0)
      throw std::runtime_error("the program ended its output early: " + wait().err);
    exchange();
  }
  std::string line = stream.pending.substr(0, end);
  stream.pending.erase(0, end + 1);
  return line;
}

ProcessResult Process::wait() {
  if (pid_ < 0)
    throw std::logic_error("waited twice for one process");
  keepInputOpen_ = false;
  while (out_.descriptor >= 0 || err_.descriptor >= 0)
    exchange();
  in_.close();
  int status = 0;
  while (waitpid(pid_, &status, 0) < 0 && errno == EINTR)
    ;
  pid_ = -1;
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), std::move(out_.pending),
          std::move(err_.pending)};
}

ProcessResult runProcess(const Arguments &command, const ProcessOptions &options) {
  return Process(command, options).wait();
}

std::string sourcePath(const std::string &relative) {
  return XRQC_SOURCE_DIR "/" + relative;
}

std::string xrqcProgram() {
  const char *chosen = std::getenv("XRQC_PROGRAM");
  return chosen ? chosen : XRQC_BINARY_DIR "/bin/xrqc";
}

ProcessOptions withPrivateCache(ProcessOptions options) {
  static const TemporaryFolder cache;
  options.environment.emplace("XDG_CACHE_HOME", cache.path());
  return options;
}

ProcessResult runXrqc(const Arguments &arguments, const ProcessOptions &options) {
  return runProcess(Arguments{xrqcProgram()} + arguments, withPrivateCache(options));
}

} // namespace xrqc::testing
