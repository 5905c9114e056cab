#include "xrqc/Link.h"

#include "annotations/link/Link.h"
#include "driver/State.h"
#include "messages/Wording.h"

namespace xrqc {
namespace {

void checkLinkOptions(const SourceOptions &sources, const LinkOptions &options) {
  driver::requireOfUsage(
      llvm::none_of(sources.xml, driver::isAddress) && llvm::none_of(sources.rdf, driver::isAddress),
      "link reads files or a store file, and no live store; link the files, then load them");
  driver::requireOfUsage(!sources.store.empty() ||
                             (!sources.xml.empty() && (!sources.rdf.empty() || sources.embeddedRdf)),
                         "link needs the documents (--xml) and the annotations (--rdf)");
  driver::requireOfUsage(options.embedIds.empty() || sources.store.empty(),
                         "--embed-ids copies files, and a store file holds none");
  driver::requireOfUsage(!isAmongSources(options.output, sources), driver::outputIsSource(options.output));
}

} // namespace

LinkResult link(const SourceOptions &sources, const LinkOptions &options, const StopSource &stop) {
  return driver::withPublicErrors([&] {
    const runtime::Cancellation &cancellation = stop.state().cancellation;
    checkLinkOptions(sources, options);
    const Sources opened = Sources::open(sources);
    annotations::Links links =
        sources.store.empty()
            ? annotations::linkFiles(driver::filesAmong(sources), options.embedIds, cancellation)
            : annotations::linkStore(opened.state().files(cancellation), cancellation);
    LinkResult result{std::move(links.triples), links.tripleCount, links.resolved, links.copiedDocuments,
                      links.addedIds};
    for (annotations::Links::Problem &problem : links.problems)
      result.problems.push_back({std::move(problem.pointer), std::move(problem.cause), problem.isAmbiguous});
    return result;
  });
}

} // namespace xrqc
