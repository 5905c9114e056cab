#include "Console.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <chrono>
#include <cstdio>
#include <mutex>

namespace xrqc::cli {
namespace {

using Clock = std::chrono::steady_clock;

/// Each from "://" to "@".
std::vector<std::string> credentials;

std::mutex consoleMutex;
bool progressIsShown = false;
Clock::time_point nextProgress = Clock::now() + std::chrono::milliseconds(400);

void printLocked(const std::string &text) {
  std::fputs(((progressIsShown ? "\r\033[K" : "") + text).c_str(), stderr);
  progressIsShown = false;
}

void printRaw(const std::string &text) {
  const std::lock_guard lock(consoleMutex);
  printLocked(text);
}

std::string severity(bool isError) {
  const std::string word = isError ? "error:" : "warning:";
  return usesColour(STDERR_FILENO) ? (isError ? "\033[1;31m" : "\033[1;35m") + word + "\033[0m" : word;
}

std::string withoutCredentials(std::string text) {
  for (const std::string &each : credentials)
    for (size_t at = text.find(each); at != std::string::npos; at = text.find(each, at))
      text.replace(at, each.size(), "://");
  return text;
}

void printMessage(bool isError, std::string_view message) {
  printRaw("xrqc: " + severity(isError) + " " + printable(withoutCredentials(std::string(message))) +
           (message.ends_with('\n') ? "" : "\n"));
}

} // namespace

bool usesColour(int descriptor) {
  const char *refusal = std::getenv("NO_COLOR");
  const char *terminal = std::getenv("TERM");
  return isatty(descriptor) && !(refusal && *refusal) && !(terminal && std::string_view(terminal) == "dumb");
}

unsigned terminalWidth(int descriptor) {
  winsize size{};
  return ioctl(descriptor, TIOCGWINSZ, &size) == 0 ? size.ws_col : 0;
}

void hideCredentialsOf(std::string_view argument) {
  // A password may hold any character, so only the whole argument tells where it ends.
  const size_t start = argument.find("://"), end = argument.rfind('@');
  if (start != std::string_view::npos && end != std::string_view::npos && argument.find(':', start + 1) < end)
    credentials.emplace_back(argument.substr(start, end + 1 - start));
}

void printNote(std::string_view text) {
  printRaw(printable(text));
}

void printWarning(const std::string &message) {
  printMessage(false, message);
}

void printError(std::string_view message) {
  printMessage(true, message);
}

void printDiagnostics(const std::vector<Diagnostic> &diagnostics) {
  for (const Diagnostic &diagnostic : diagnostics) {
    std::string text = printable(diagnostic.rendered);
    const std::string_view word = diagnostic.isError ? "error:" : "warning:";
    if (const size_t at = text.find(word); at != std::string::npos)
      text.replace(at, word.size(), severity(diagnostic.isError));
    printRaw(text);
  }
}

void showProgress(std::string_view stage, double done) {
  static const bool isTerminal = isatty(STDERR_FILENO);
  const std::lock_guard lock(consoleMutex);
  if (!isTerminal || Clock::now() < nextProgress)
    return;
  nextProgress = Clock::now() + std::chrono::milliseconds(100);
  printLocked(printable(stage) + " " + std::to_string(static_cast<int>(100 * done)) + "%");
  progressIsShown = true;
}

void clearProgress() {
  printRaw("");
}

} // namespace xrqc::cli
