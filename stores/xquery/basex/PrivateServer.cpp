#include "stores/xquery/basex/PrivateServer.h"

#include "stores/support/Environment.h"

#include "stores/support/Digests.h"
#include "stores/xquery/Connection.h"

#include <llvm/ADT/ScopeExit.h>
#include <llvm/ADT/SmallString.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/Errno.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>
#include <llvm/Support/Process.h>
#include <llvm/Support/Program.h>

#include <array>
#include <cstring>
#include <fcntl.h>
#include <fstream>
#include <netinet/in.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

namespace xrqc::stores::xquery::basex {
namespace {

constexpr const char *privateServerName = "the private BaseX server";

/// Runs its arguments until its input ends, which it also does when xrqc is killed, and then removes the
/// folder $0.
constexpr const char *supervisorScript =
    R"sh(trap '' HUP INT TERM; "$@" </dev/null 2>&1 & exec >/dev/null 2>&1; read -r _; kill -KILL $!; wait; rm -rf -- "$0")sh";

void requireToStart(bool holds, const std::string &action) {
  if (!holds)
    throw ir::Error(ir::Fault::Store,
                    std::string(privateServerName) + ": cannot " + action + ": " + std::strerror(errno));
}

std::string freeLoopbackPort() {
  const int probe = ::socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
  const auto closeProbe = llvm::make_scope_exit([&] { ::close(probe); });
  sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  socklen_t size = sizeof address;
  auto *generic = reinterpret_cast<sockaddr *>(&address);
  requireToStart(::bind(probe, generic, size) == 0 && ::getsockname(probe, generic, &size) == 0,
                 "find a port");
  return std::to_string(ntohs(address.sin_port));
}

Address newUser(const std::string &name, const std::string &port) {
  Address address;
  address.host = "127.0.0.1";
  address.port = port;
  address.database = PrivateServer::database;
  address.user = name;
  address.password = uniqueDigits() + uniqueDigits();
  address.shown = privateServerName;
  return address;
}

/// Logging in takes the digest. BaseX wants the other hash too, which no password has here.
std::string userElement(const Address &user, const std::string &permission) {
  const std::string secret = user.user + ":BaseX:" + user.password;
  return "<user name='" + user.user + "' permission='" + permission +
         "'><password algorithm='digest'><hash>" + md5Hex(secret) +
         "</hash></password><password "
         "algorithm='salted-sha256'><salt>0</salt><hash>0</hash></password></user>";
}

/// That only this user can enter. The server finds its users there, so it never has the default password.
std::string makeHome(const std::string &users) {
  llvm::SmallString<128> path;
  llvm::sys::path::system_temp_directory(true, path);
  llvm::sys::fs::make_absolute(path);
  std::string home = path.str().str() + "/xrqc-basex-XXXXXX";
  requireToStart(::mkdtemp(home.data()) != nullptr, "create a folder in " + path.str().str());
  const std::string file = home + "/data/users.xml";
  const bool isWritten =
      !llvm::sys::fs::create_directory(home + "/data") && (std::ofstream(file) << users << std::flush).good();
  if (!isWritten)
    llvm::sys::fs::remove_directories(home);
  requireToStart(isWritten, "write " + file);
  return home;
}

/// In a session of its own, where the terminal's signals do not reach. -1 on failure.
int spawnDetached(std::vector<std::string> command, int input, int output) {
  std::vector<char *> arguments(command.size() + 1);
  llvm::transform(command, arguments.begin(), [](std::string &argument) { return argument.data(); });
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID);
  pid_t process = -1;
  const int failure = posix_spawn(&process, arguments[0], &actions, &attributes, arguments.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  errno = failure;
  return failure ? -1 : process;
}

/// What the server printed, if it ends or stays silent before it says that it listens.
std::optional<std::string> awaitStart(int output, const runtime::Cancellation &cancellation) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(2);
  std::string printed;
  while (printed.find("Server was started") == std::string::npos) {
    cancellation.check();
    if (std::chrono::steady_clock::now() > deadline)
      return printed + " (nothing more within two minutes)";
    pollfd readable{output, POLLIN, 0};
    if (::poll(&readable, 1, 50) <= 0)
      continue;
    std::array<char, 1024> buffer{};
    const ssize_t count = ::read(output, buffer.data(), buffer.size());
    if (count <= 0)
      return printed;
    printed.append(buffer.data(), count);
  }
  return std::nullopt;
}

} // namespace

PrivateServer::PrivateServer(const runtime::Cancellation &cancellation) {
  const std::string jar = environmentValue("XRQC_BASEX_JAR", "/usr/share/java/basex.jar");
  const llvm::ErrorOr<std::string> java = llvm::sys::findProgramByName("java");
  if (!java || !llvm::sys::fs::exists(jar))
    throw ir::Error(
        ir::Fault::Store,
        "XQueryFILTER on files needs BaseX and Java, and there is no " + (java ? jar : "java in PATH") +
            ". Install them (apt install basex), name BaseX's jar in XRQC_BASEX_JAR, or give --xml "
            "a live store");
  auto stopOnFailure = llvm::make_scope_exit([&] { stop(); });
  std::optional<std::string> failure = start(*java, jar, cancellation);
  // Another program may have taken the port in between.
  if (failure) {
    stop();
    failure = start(*java, jar, cancellation);
  }
  if (failure)
    throw administrator_.error("it did not start: " + llvm::StringRef(*failure).trim().take_front(500).str());
  stopOnFailure.release();
}

std::optional<std::string> PrivateServer::start(const std::string &java, const std::string &jar,
                                                const runtime::Cancellation &cancellation) {
  const std::string port = freeLoopbackPort();
  administrator_ = newUser("admin", port);
  reader_ = newUser("reader", port);
  std::array<int, 2> input{-1, -1}, output{-1, -1};
  const auto closeEnds = llvm::make_scope_exit([&] {
    for (int end : {input[0], output[0], output[1]})
      ::close(end);
  });
  requireToStart(::pipe2(output.data(), O_CLOEXEC) == 0 && ::pipe2(input.data(), O_CLOEXEC) == 0,
                 "create a pipe");
  lifeline_ = input[1];
  const std::string home =
      makeHome("<users>" + userElement(administrator_, "admin") + userElement(reader_, "read") + "</users>");
  supervisor_ =
      spawnDetached({"/bin/sh", "-c", supervisorScript, home, java, "-XX:+UseSerialGC", "-XX:-UsePerfData",
                     "-Djava.io.tmpdir=" + home, "-Dorg.basex.path=" + home + "/", "-Dorg.basex.LANG=English",
                     "-Dorg.basex.TIMEOUT=0", "-Dorg.basex.KEEPALIVE=0", "-cp", jar, "org.basex.BaseXServer",
                     "-n127.0.0.1", "-p" + port, "-z"},
                    input[0], output[1]);
  if (supervisor_ < 0)
    llvm::sys::fs::remove_directories(home);
  requireToStart(supervisor_ > 0, "run /bin/sh");
  ::close(std::exchange(output[1], -1));
  return awaitStart(output[0], cancellation);
}

void PrivateServer::stop() noexcept {
  if (lifeline_ >= 0)
    ::close(std::exchange(lifeline_, -1));
  if (const int process = std::exchange(supervisor_, -1); process > 0)
    llvm::sys::RetryAfterSignal(-1, ::waitpid, process, nullptr, 0);
}

} // namespace xrqc::stores::xquery::basex
