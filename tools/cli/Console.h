#pragma once

#include <xrqc/Xrqc.h>

/// Standard error and the terminal. Safe to call from any thread.
namespace xrqc::cli {

/// Whether the descriptor is a terminal, and NO_COLOR does not forbid colour.
bool usesColour(int descriptor);
/// 0 if the descriptor is no terminal.
unsigned terminalWidth(int descriptor);

/// Warnings and errors may quote an argument, but from now on not the user and password in it. Call it
/// before any work starts.
void hideCredentialsOf(std::string_view argument);

void printNote(std::string_view text);
void printWarning(const std::string &message);
void printError(std::string_view message);
void printDiagnostics(const std::vector<Diagnostic> &diagnostics);

/// Shows one line on a terminal once work has taken a while, and nothing elsewhere.
void showProgress(std::string_view stage, double done);
void clearProgress();

} // namespace xrqc::cli
