// The 2011 paper's largest soccer instance: at factor 1, 100,000 players in one document of 95 MB, and on
// average one annotation each.

#include "Generate.h"

namespace xrqc::bench {

void writeLeague(const Settings &settings, Dice &dice) {
  constexpr uint32_t playersInTeam = 25, propertyCount = 500;
  const uint32_t teams = settings.scaled(4000);

  const auto xml = createFile(settings, "xml/league.xml");
  std::string biography(890, ' ');
  *xml << "<league>\n";
  for (uint32_t team = 0; team < teams; ++team) {
    *xml << "<team><name>Team " << team << "</name>\n";
    for (uint32_t shirt = 1; shirt <= playersInTeam; ++shirt) {
      for (char &c : biography)
        c = "abcdefghijklmnopqrstuvwxyz    "[dice.below(30)];
      *xml << "<player shirt=\"" << shirt << "\" bio=\"" << biography << "\"><name>Player "
           << team * playersInTeam + shirt << "</name></player>\n";
    }
    *xml << "</team>\n";
  }
  *xml << "</league>\n";

  const auto rdf = createFile(settings, "annotations.nt");
  const auto anyPosition = [&](uint32_t count) {
    const uint32_t position = dice.between(1, count);
    return position > 1 ? "(" + std::to_string(position) + ")" : "";
  };
  for (uint32_t left = std::lround(teams * playersInTeam * settings.ratio); left > 0; --left)
    *rdf << "<" << baseIri << "league.xml#/league/team" << anyPosition(teams) << "/player"
         << anyPosition(playersInTeam) << "> <" << vocabularyIri << "p" << dice.between(1, propertyCount)
         << "> \"" << dice.below(100) << "\" .\n";
}

} // namespace xrqc::bench
