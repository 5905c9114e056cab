// The triples of the 2013 paper's section 6.1.

#include "SiteWriter.h"

namespace xrqc::bench {

void writeAnnotations(const Settings &settings, const SiteWriter &site, Dice &dice) {
  constexpr int propertyCount = 1185;
  std::vector<double> zipfTotals(propertyCount);
  for (int rank = 1; rank <= propertyCount; ++rank)
    zipfTotals[rank - 1] = (rank > 1 ? zipfTotals[rank - 2] : 0) + 1.0 / rank;

  std::string line;
  const auto addName = [&](char stem, size_t number) {
    line.append(vocabularyIri).append(1, stem).append(std::to_string(number));
  };
  // The paper does not say which nodes. Annotators favour whole records, and with elements drawn evenly
  // hardly a triple would link two of them.
  const auto addNode = [&] {
    site.appendUri(dice.oneIn(2) ? site.records()[dice.below(site.records().size())]
                                 : dice.below(site.elementCount()),
                   line);
  };

  const uint32_t poolSize = settings.scaled(100'000);
  const auto out = createFile(settings, "annotations.nt");
  for (uint32_t left = settings.scaled(1'500'000 * settings.ratio); left > 0; --left) {
    line = "<";
    if (dice.oneIn(2))
      addNode();
    else
      addName('r', dice.below(poolSize));
    line += "> <";
    addName('p', std::ranges::lower_bound(zipfTotals, dice.fraction() * zipfTotals.back()) -
                     zipfTotals.begin() + 1);
    line += "> <";
    if (const uint32_t kind = dice.below(3); kind == 0)
      addNode();
    else
      addName(kind == 1 ? 'r' : 'o', dice.below(poolSize));
    *out << line << "> .\n";
  }
}

} // namespace xrqc::bench
