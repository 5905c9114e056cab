#pragma once

#include "Dice.h"

#include <llvm/Support/raw_ostream.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <string>

namespace xrqc::bench {

constexpr std::string_view baseIri = "http://example.org/data/";
constexpr std::string_view vocabularyIri = "http://example.org/";

struct Settings {
  std::string folder;
  double factor;
  double ratio;
  unsigned split; ///< Elements a document; 0 for one document.
  unsigned seed;

  uint32_t scaled(double countAtFactor1) const { return std::max(1L, std::lround(countAtFactor1 * factor)); }
};

/// A file inside the output folder. Failing to open or write it ends the program.
std::unique_ptr<llvm::raw_fd_ostream> createFile(const Settings &settings, const std::string &name);

class SiteWriter;
void writeAuctions(const Settings &settings, SiteWriter &site, Dice &dice);
void writeAnnotations(const Settings &settings, const SiteWriter &site, Dice &dice);
void writeLeague(const Settings &settings, Dice &dice);

} // namespace xrqc::bench
