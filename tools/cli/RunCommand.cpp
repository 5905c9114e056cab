#include "Console.h"
#include "Inputs.h"
#include "Output.h"
#include "OutputChecks.h"

#include <xrqc/Check.h>

#include <filesystem>

namespace xrqc::cli {
namespace {

class RunCommand : public Command {
public:
  Options options() override {
    return Options{enumOption<Format>(
                       "--format", {"table", "tsv", "csv", "json", "xml", "ttl", "nt"}, format_,
                       "By default the extension of -o, a table on a terminal, else tsv; ttl for graphs"),
                   textOption("-o,--output", "PATH", path_, "A file; for constructed XML, a folder"),
                   rawCsvOption(rawCsv_)} +
           plan_.options();
  }

  void run(StopSource &stop) override {
    const Plan plan = plan_.compile(stop, {}, {.path = path_, .takesAnswer = true});
    const Query &query = plan.query();
    const bool writesFolder = (query.form() == Query::Form::Construct && isFolder(path_)) ||
                              (query.constructsTrees() && !path_.empty() && path_ != "-");
    const bool foundAny = writesFolder ? writeInstance(plan, stop) : writeAnswer(plan, stop);
    for (const std::string &line : foundAny ? findUnknownNames(query, plan_.sources(), hintSeconds, stop)
                                            : observer_.explainEmptyAnswer(plan, hintSeconds, stop))
      printNote("note: " + line + "\n");
  }

private:
  static constexpr double hintSeconds = 0.3;

  Format formatOf(const Query &query, bool toTerminal) const {
    if (format_)
      return *format_;
    if (query.form() == Query::Form::Construct) {
      if (path_.ends_with(".nt"))
        return Format::NTriples;
      checkExtension(path_, "Turtle", ".ttl");
      return Format::Turtle;
    }
    constexpr std::pair<std::string_view, Format> extensions[] = {{".csv", Format::Csv},
                                                                  {".json", Format::Json},
                                                                  {".srj", Format::Json},
                                                                  {".xml", Format::Xml},
                                                                  {".srx", Format::Xml}};
    for (const auto &[extension, format] : extensions)
      if (path_.ends_with(extension))
        return format;
    checkExtension(path_, "TSV", ".tsv");
    return toTerminal ? Format::Table : Format::Tsv;
  }

  /// This and the next say whether anything was found. A "no" counts.
  bool writeAnswer(const Plan &plan, const StopSource &stop) const {
    Output output(path_);
    const OutputOptions options{formatOf(plan.query(), output.isTerminal()), rawCsv_,
                                terminalWidth(output.descriptor()), usesColour(output.descriptor())};
    // Of the formats, only CSV has no escapes for control characters.
    const bool guardsTerminal = output.isTerminal() && options.format == Format::Csv;
    bool wroteText = false;
    auto write = [&](std::string_view text) {
      wroteText |= !text.empty();
      return output.write(guardsTerminal ? printable(text) : text);
    };
    const uint64_t solutions = plan.write(options, write, stop);
    output.commit();
    return plan.query().form() == Query::Form::Ask || (solutions > 0 && wroteText);
  }

  bool writeInstance(const Plan &plan, const StopSource &stop) const {
    if (format_.value_or(Format::Turtle) != Format::Turtle)
      throw Error(Error::Kind::BadUsage,
                  "a folder of constructed trees has its triples in Turtle; leave out --format");
    const Constructed built = plan.construct(Format::Turtle, stop);
    makeFolder(path_);
    Output trees(path_ + "/trees.xml"), triples(path_ + "/triples.ttl");
    trees.write(built.trees);
    triples.write(built.triples);
    if (!built.trees.empty())
      trees.commit();
    else if (std::error_code ignored; std::filesystem::exists(path_ + "/trees.xml", ignored))
      printWarning(path_ + "/trees.xml is left from another query; this one constructs no trees");
    triples.commit();
    return !built.triples.empty() || (!built.trees.empty() && observer_.hadSolutions(plan));
  }

  RunObserver observer_;
  PlanArguments plan_;
  std::optional<Format> format_;
  std::string path_;
  bool rawCsv_ = false;
};

const CommandRegistration
    runRegistration({10, "run", "Answers a query",
                     "  xrqc run who.xrq --xml texts/ --rdf notes.ttl\n"
                     "  xrqc run -e 'SELECT ?t { XML { //title {norm ?t} } }' --xml texts/ -o titles.csv",
                     createCommand<RunCommand>});

} // namespace
} // namespace xrqc::cli
