#include "Command.h"
#include "Console.h"

#include <malloc.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <cstdlib>

// GCC lacks it.
#ifndef __has_feature
#define __has_feature(name) 0
#endif

namespace xrqc::cli {
namespace {

/// As sysexits.h has it: a fault of xrqc itself.
constexpr int internalErrorStatus = 70;

const StopSource *signalledWork = nullptr;
volatile std::sig_atomic_t caughtSignal = 0;

/// The first signal stops the work, so that temporary data and files are removed. A second one kills.
void stopOnSignals(const StopSource &stop) {
  signalledWork = &stop;
  struct sigaction action {};
  action.sa_flags = SA_RESETHAND;
  action.sa_handler = [](int number) {
    caughtSignal = number;
    signalledWork->stop();
  };
  for (int number : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction inherited {};
    // Under nohup, an ignored signal stays ignored.
    if (sigaction(number, nullptr, &inherited) == 0 && inherited.sa_handler != SIG_IGN)
      sigaction(number, &action, nullptr);
  }
  // Both then show as errors of `write`.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

/// By default glibc hands each parser's buffers back to the kernel, and faults them in again for the next
/// file or chunk. That was a third of the time that loading takes.
void keepFreedMemory() {
  mallopt(M_MMAP_THRESHOLD, 8 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
  mallopt(M_TOP_PAD, 4 << 20);
}

int runToStatus(int count, const char *const *values, StopSource &stop) {
  try {
    std::for_each(values, values + count, hideCredentialsOf);
    if (const std::unique_ptr<Command> command = parseCommandLine(count, values))
      command->run(stop);
    clearProgress();
    return 0;
  } catch (const QueryError &error) {
    printDiagnostics(error.diagnostics());
    return static_cast<int>(error.kind());
  } catch (const Error &error) {
    printError(error.what());
    return static_cast<int>(error.kind());
  } catch (const std::bad_alloc &) {
    printError("memory ran out before the answer was complete");
    return static_cast<int>(Error::Kind::StoreFailed);
  } catch (const std::exception &error) {
    printError(std::string("internal fault: ") + error.what());
    return internalErrorStatus;
  }
}

} // namespace
} // namespace xrqc::cli

int main(int count, char **values) {
  xrqc::cli::keepFreedMemory();
  static xrqc::StopSource stop;
  xrqc::cli::stopOnSignals(stop);
  const int status = xrqc::cli::runToStatus(count, values, stop);
  // A shell loop ends only if its command died of the signal.
  if (status != 0 && xrqc::cli::caughtSignal != 0)
    std::raise(xrqc::cli::caughtSignal);
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__) || __has_feature(address_sanitizer) ||     \
    __has_feature(thread_sanitizer)
  // The sanitizers report at a regular exit.
  return status;
#else
  // Taking the parser's automata apart would be a twentieth of a short run, and no static object has more to
  // do.
  std::fflush(nullptr);
  std::_Exit(status);
#endif
}
