#pragma once

#include <xrqc/Xrqc.h>

#include <random>
#include <string>
#include <string_view>
#include <vector>

namespace xrqc::fuzz {

/// A reader of untrusted bytes, as libFuzzer and the replay test both drive it. None may open a connection or
/// start a program.
struct Target {
  std::string name;
  /// Says whether the input was accepted. Any exception is a finding.
  bool (*run)(std::string_view input);
  /// Inputs from elsewhere in the project, or null.
  std::vector<std::string> (*borrowedSeeds)() = nullptr;
  /// Changes an input of a format that random bytes would only ever break, or null.
  void (*mutate)(std::span<char> input, std::minstd_rand &random) = nullptr;

  /// The borrowed ones, and the files of inputs/NAME. A file that ends in ".lines" has one a line.
  std::vector<std::string> seeds() const;
};

Target xrqTarget();
Target uriTarget();
Target pointerTarget();
Target replyTarget();
Target storeTarget();

std::vector<Target> allTargets();

/// Throws unless the property holds.
void require(bool holds, const std::string &property);

/// The files in and below a folder of the project, sorted. None if there is no such folder.
std::vector<std::string> filesBelow(const std::string &folder);

inline constexpr const char *sampleBase = "http://example.org/";

/// The documents and triples in data/.
SourceOptions sampleFiles();

} // namespace xrqc::fuzz
