#pragma once

#include <xrqc/Xrqc.h>

/// Standard error and the terminal. Safe to call from any thread.
namespace xrqc::cli {

/// Whether the descriptor is a terminal, and NO_COLOR does not forbid colour.
bool usesColour(int descriptor);
/// 0 if the descriptor is no terminal.
unsigned terminalWidth(int descriptor);

/// The text with its control characters spelled out, apart from line ends and tabs.
std::string withoutControls(std::string_view text);

/// "1 triple", "2 triples".
std::string counted(uint64_t count, const std::string &noun);

void printNote(std::string_view text);
void printWarning(const std::string &message);
void printError(std::string_view message);
void printDiagnostics(const std::vector<Diagnostic> &diagnostics);

/// Shows one line on a terminal once work has taken a while, and nothing elsewhere.
void showProgress(std::string_view stage, double done);
void clearProgress();

} // namespace xrqc::cli
