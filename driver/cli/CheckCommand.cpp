#include "Console.h"
#include "Inputs.h"
#include "Output.h"

namespace xrqc::cli {
namespace {

class CheckCommand : public Command {
public:
  Options options() override { return query_.options() + limits_.options() + sources_.options(); }

  void run(StopSource &stop) override {
    limits_.applyTo(stop);
    const Sources sources = Sources::open(sources_.sources());
    if (query_.given() || !sources_.given()) {
      query_.read(sources, stop);
      writeText("", "the query has no error\n");
    }
    if (!sources_.given())
      return;
    const Counts counts = sources.read(stop);
    writeText("", "the files hold " + counted(counts.documents, "document") + " with " +
                      counted(counts.nodes, "node") + ", and " +
                      counted(counts.statedTriples, "stated triple") + "\n");
  }

private:
  QueryArguments query_;
  SourceArguments sources_;
  LimitArguments limits_;
};

const CommandRegistration checkRegistration({50, "check",
                                             "Reports the faults of a query, and what the data holds",
                                             "  xrqc check who.xrq\n"
                                             "  xrqc check --xml texts/ --rdf notes.ttl",
                                             createCommand<CheckCommand>});

} // namespace
} // namespace xrqc::cli
