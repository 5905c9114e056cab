#include "Console.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <chrono>
#include <cstdio>
#include <mutex>

namespace xrqc::cli {
namespace {

using Clock = std::chrono::steady_clock;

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

/// Messages may quote the command line, and with it an address's user and password.
std::string withoutCredentials(std::string text) {
  for (size_t at = text.find("://"); at != std::string::npos; at = text.find("://", at + 3)) {
    const std::string_view authority =
        std::string_view(text).substr(at + 3, text.find_first_of("/ \n", at + 3) - at - 3);
    if (const size_t end = authority.rfind('@'); end != std::string::npos && authority.find(':') < end)
      text.erase(at + 3, end + 1);
  }
  return text;
}

void printMessage(bool isError, std::string_view message) {
  printRaw("xrqc: " + severity(isError) + " " + withoutControls(withoutCredentials(std::string(message))) +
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

std::string withoutControls(std::string_view text) {
  std::string safe;
  for (size_t at = 0; at < text.size(); ++at) {
    auto byte = static_cast<unsigned char>(text[at]);
    const bool isC1 = byte == 0xC2 && at + 1 < text.size() && (text[at + 1] & 0xE0) == 0x80;
    if (isC1)
      byte = text[++at];
    const bool endsLine = byte == '\n' || text.substr(at).starts_with("\r\n");
    if (isC1 || byte == 0x7F || (byte < 0x20 && !endsLine && byte != '\t'))
      safe.append("\\u00").append({"0123456789ABCDEF"[byte >> 4], "0123456789ABCDEF"[byte & 15]});
    else
      safe += text[at];
  }
  return safe;
}

std::string counted(uint64_t count, const std::string &noun) {
  return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

void printNote(std::string_view text) {
  printRaw(withoutControls(text));
}

void printWarning(const std::string &message) {
  printMessage(false, message);
}

void printError(std::string_view message) {
  printMessage(true, message);
}

void printDiagnostics(const std::vector<Diagnostic> &diagnostics) {
  for (const Diagnostic &diagnostic : diagnostics) {
    std::string text = withoutControls(diagnostic.rendered);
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
  printLocked(withoutControls(stage) + " " + std::to_string(static_cast<int>(100 * done)) + "%");
  progressIsShown = true;
}

void clearProgress() {
  printRaw("");
}

} // namespace xrqc::cli
