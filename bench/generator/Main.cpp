#include "SiteWriter.h"

#include <llvm/Support/CommandLine.h>
#include <llvm/Support/Error.h>
#include <llvm/Support/FileSystem.h>

namespace xrqc::bench {

std::unique_ptr<llvm::raw_fd_ostream> createFile(const Settings &settings, const std::string &name) {
  const std::string path = settings.folder + "/" + name;
  std::error_code error = llvm::sys::fs::create_directories(settings.folder + "/xml");
  auto file = error ? nullptr : std::make_unique<llvm::raw_fd_ostream>(path, error);
  llvm::ExitOnError(path + ": ")(llvm::errorCodeToError(error));
  file->SetBufferSize(1 << 18);
  return file;
}

} // namespace xrqc::bench

int main(int argc, char **argv) {
  namespace cl = llvm::cl;
  namespace bench = xrqc::bench;
  cl::OptionCategory options("Options");
  const cl::cat ours(options);
  cl::opt<std::string> folder(cl::Positional, cl::Required, cl::desc("FOLDER"), ours);
  cl::opt<double> factor("factor", cl::init(1), cl::desc("Size: 1 is about 115 MB of XML"), ours);
  cl::opt<double> ratio("ratio", cl::init(1),
                        cl::desc("Triples: 1 is 1.5 million at factor 1, or one a player"), ours);
  cl::opt<unsigned> split("split", cl::init(1000), cl::desc("Elements a document; 0 for one document"), ours);
  cl::opt<unsigned> seed("seed", cl::init(1), cl::desc("The same seed gives the same data"), ours);
  cl::opt<bool> soccer("soccer", cl::desc("The soccer league instead of the auction site"), ours);
  cl::HideUnrelatedOptions(options);
  cl::ParseCommandLineOptions(argc, argv,
                              "Writes FOLDER/xml/ and FOLDER/annotations.nt for the benchmark.\n");
  if (!(factor > 0 && factor <= 1000 && ratio > 0 && factor * ratio <= 2000)) {
    llvm::errs()
        << "the factor must be above 0 and at most 1000, and factor times ratio above 0 and at most 2000\n";
    return 2;
  }

  const bench::Settings settings{folder, factor, ratio, split, seed};
  bench::Dice dice(seed);
  if (soccer) {
    bench::writeLeague(settings, dice);
  } else {
    bench::SiteWriter site(settings);
    bench::writeAuctions(settings, site, dice);
    bench::writeAnnotations(settings, site, dice);
  }
}
