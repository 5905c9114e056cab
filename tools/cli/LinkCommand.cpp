#include "Console.h"
#include "Inputs.h"
#include "Output.h"
#include "messages/Wording.h"

#include <xrqc/Link.h>

namespace xrqc::cli {
namespace {

using driver::counted;

class LinkCommand : public Command {
public:
  Options options() override {
    return Options{textOption("-o,--output", "FILE", options_.output, "Takes the triples, in N-Triples"),
                   textOption("--embed-ids", "FOLDER", options_.embedIds,
                              "Copies the documents with an xml:id on each annotated element")} +
           limits_.options() + sources_.options();
  }

  void run(StopSource &stop) override {
    limits_.applyTo(stop);
    const LinkResult result = link(sources_.sources(), options_, stop);
    writeText(options_.output, result.triples);
    uint64_t ambiguous = 0;
    for (const LinkProblem &problem : result.problems) {
      ambiguous += problem.isAmbiguous;
      printNote((problem.isAmbiguous ? "ambiguous: " : "unresolved: ") + problem.pointer + ": " +
                problem.cause + "\n");
    }
    printNote("linked " + counted(result.resolved, "pointer") + ", " +
              std::to_string(result.problems.size() - ambiguous) + " unresolved, " +
              std::to_string(ambiguous) + " ambiguous; wrote " + counted(result.tripleCount, "triple") +
              "\n");
    if (!options_.embedIds.empty())
      printNote("copied " + counted(result.copiedDocuments, "document") + " into " + options_.embedIds +
                " with " + counted(result.addedIds, "new ID") +
                "; with the copies, use these triples in place of the old ones\n");
  }

private:
  SourceArguments sources_;
  LimitArguments limits_;
  LinkOptions options_;
};

const CommandRegistration linkRegistration(
    {60, "link", "Turns XPointers, XPaths and Web Annotations into node URIs",
     "  xrqc link --xml texts/ --rdf notes.jsonld --base https://example.org/texts/ -o links.nt\n"
     "  xrqc link --xml texts/ --rdf notes.ttl --embed-ids edition/ -o edition/notes.nt",
     createCommand<LinkCommand>});

} // namespace
} // namespace xrqc::cli
