#include "Console.h"
#include "Inputs.h"
#include "Output.h"
#include "messages/Wording.h"

#include <xrqc/Check.h>

namespace xrqc::cli {
namespace {

using driver::counted;

std::string render(const Finding &finding, const std::string &heading) {
  std::string text = heading + ": " + finding.cause + "\n";
  for (const std::string &example : finding.examples)
    text.append("    ").append(example).append("\n");
  return text + (finding.count > finding.examples.size() ? "    …\n" : "") + "  fix: " + finding.fix + "\n";
}

std::string render(const DataReport &report) {
  std::string text;
  for (const auto &[count, noun] : {std::pair(report.documents, "document"), std::pair(report.nodes, "node"),
                                    std::pair(report.statedTriples, "stated triple"),
                                    std::pair(report.entailedTriples, "entailed triple")})
    if (count)
      text += (text.empty() ? "the data holds " : ", ") + counted(*count, noun);
  text += "\n";
  if (report.sampledTriples > 0)
    text += "since a store is live, what follows is of a sample of " +
            counted(report.sampledTriples, "triple") + "\n";
  uint64_t dangling = 0;
  for (const Finding &finding : report.danglingPointers)
    dangling += finding.count;
  text += "the triples name " + counted(report.annotatedNodes, "node") + ", and have " +
          counted(dangling, "pointer") + " to no node\n";
  for (const Finding &finding : report.danglingPointers)
    text += "\n" + render(finding, counted(finding.count, "pointer"));
  if (report.duplicateIds.count > 0)
    text += "\n" + render(report.duplicateIds, counted(report.duplicateIds.count, "duplicate ID"));
  return text;
}

class CheckCommand : public Command {
public:
  Options options() override { return query_.options() + limits_.options() + sources_.options(); }

  void run(StopSource &stop) override {
    limits_.applyTo(stop);
    const Sources sources = Sources::open(sources_.sources());
    if (query_.given() || !sources_.given()) {
      const Query query = query_.read(sources, stop);
      writeText("", "the query has no error\n");
      // The search for names would hide a fault of the files, and a pipe cannot be read again.
      sources.read(stop);
      constexpr double hintSeconds = 5;
      for (const std::string &line : findUnknownNames(query, sources, hintSeconds, stop))
        printNote("note: " + line + "\n");
    }
    if (sources_.given())
      writeText("", render(checkData(sources, stop)));
  }

private:
  QueryArguments query_;
  SourceArguments sources_;
  LimitArguments limits_;
};

const CommandRegistration
    checkRegistration({50, "check", "Reports the faults of a query, and annotations that point at no node",
                       "  xrqc check who.xrq\n"
                       "  xrqc check --xml texts/ --rdf notes.ttl",
                       createCommand<CheckCommand>});

} // namespace
} // namespace xrqc::cli
