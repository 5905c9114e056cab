#include "Console.h"
#include "Inputs.h"
#include "Output.h"
#include "serve/Server.h"

#include <charconv>
#include <limits>

namespace xrqc::cli {
namespace {

template <typename Number>
Option numberOption(const std::string &flag, Number least, Number &target, std::string help) {
  auto take = [flag, least, &target](const std::string &text) {
    const auto [end, fault] = std::from_chars(text.data(), text.data() + text.size(), target);
    if (fault != std::errc() || *end != '\0' || target < least)
      throw Error(Error::Kind::BadUsage, flag + " takes a number from " + std::to_string(least) + " to " +
                                             std::to_string(std::numeric_limits<Number>::max()) + ", not '" +
                                             text + "'");
  };
  return {flag, "N", std::move(help), take};
}

class ServeCommand : public Command {
public:
  Options options() override {
    return Options{
               numberOption<uint16_t>("--port", 0, server_.port, "By default 7171; 0 takes a free one"),
               textOption("--host", "ADDRESS", server_.host, "Where to listen; by default 127.0.0.1"),
               listOption("--example", "QUERY", examples_, "A query file that the workbench offers"),
               listOption("--allow-host", "NAME", server_.allowedHosts, "A name by which clients reach it"),
               listOption("--allow-origin", "ORIGIN", server_.allowedOrigins,
                          "A site whose pages may call it, or *"),
               switchOption("--allow-service", server_.allowService, "Lets queries reach other hosts"),
               switchOption("--allow-xquery-filter", server_.allowXQueryFilter,
                            "Lets queries run XQuery in the store"),
               rawCsvOption(server_.rawCsv),
               numberOption("--max-queries", 1U, server_.queries, "How many run at once; by default 8")} +
           sources_.queryOptions() + limits_.options() + sources_.options();
  }

  void run(StopSource &stop) override {
    if (!sources_.given())
      throw Error(Error::Kind::BadUsage, "give the data to serve: --xml, --rdf or --store");
    server_.seconds = limits_.seconds.value_or(server_.seconds);
    server_.bytes = limits_.bytes.value_or(server_.bytes);
    server_.query = sources_.queryDefaults();
    server_.log = printWarning;
    for (const std::string &path : examples_)
      server_.examples.push_back(
          {path.substr(path.rfind('/') + 1), Query::decode(readQueryFile(path), path)});
    auto announce = [](const std::string &address) {
      clearProgress();
      writeText("", "Workbench: " + address + "\nEndpoint:  " + address + "sparql\n");
    };
    serve::run(sources_.sources(), server_, announce, stop);
  }

private:
  serve::ServerOptions server_;
  SourceArguments sources_;
  LimitArguments limits_;
  std::vector<std::string> examples_;
};

const CommandRegistration serveRegistration(
    {70, "serve", "Serves a SPARQL endpoint that takes XRQ, and a workbench",
     "  xrqc serve --xml texts/ --rdf notes.ttl --example who.xrq\n"
     "  xrqc serve --store corpus.xr --port 8080 --timeout 10 --allow-origin https://example.org",
     createCommand<ServeCommand>});

} // namespace
} // namespace xrqc::cli
