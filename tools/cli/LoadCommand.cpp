#include "Console.h"
#include "Inputs.h"
#include "messages/Wording.h"

namespace xrqc::cli {
namespace {

using driver::counted;

class LoadCommand : public Command {
public:
  Options options() override {
    return Options{
               textOption("--into", "FILE.xr", targets_.file, "Writes a store file"),
               listOption("--into-xml", "URL", targets_.xml, "Fills a BaseX database; several are shards"),
               textOption("--into-rdf", "URL", targets_.rdf,
                          "Fills the graph --graph of an endpoint, or a BaseX database"),
               switchOption("--replace", targets_.replace,
                            "Replaces a database or graph that holds other data")} +
           limits_.options() + sources_.options();
  }

  void run(StopSource &stop) override {
    limits_.applyTo(stop);
    const Counts counts = load(sources_.sources(), targets_, stop);
    printNote("loaded " + counted(counts.documents, "document") + " and " +
              counted(counts.statedTriples, "triple") + "\n");
  }

private:
  SourceArguments sources_;
  LimitArguments limits_;
  LoadTargets targets_;
};

const CommandRegistration loadRegistration(
    {40, "load", "Copies files into a store file, or into live stores",
     "  xrqc load --xml texts/ --rdf notes.ttl --into corpus.xr\n"
     "  xrqc load --xml texts/ --base http://example.org/texts/ --into-xml basex://localhost:1984/texts",
     createCommand<LoadCommand>});

} // namespace
} // namespace xrqc::cli
