#pragma once

#include <csignal>
#include <iosfwd>
#include <map>
#include <string>
#include <vector>

namespace xrqc::testing {

using Arguments = std::vector<std::string>;

inline Arguments operator+(Arguments first, const Arguments &second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

struct ProcessOptions {
  std::string input;                              ///< All of standard input.
  std::map<std::string, std::string> environment; ///< Added to the test's own.
  std::string folder;                             ///< The working folder, if not the test's own.
  bool keepInputOpen = false;                     ///< Until `wait`, or until the test program ends.
};

struct ProcessResult {
  int status = 0; ///< The exit status, or 128 plus the signal that ended the program.
  std::string out;
  std::string err;
};

std::ostream &operator<<(std::ostream &stream, const ProcessResult &result);

/// A running program, started without a shell. It is killed if the object goes before `wait`.
class Process {
public:
  explicit Process(const Arguments &command, const ProcessOptions &options = {});
  Process(const Process &) = delete;
  Process &operator=(const Process &) = delete;
  ~Process();

  int pid() const { return pid_; }
  void signal(int number) const;

  /// The next line of standard output, or of standard error, without its end. Throws if the stream ends
  /// first.
  std::string readLine() { return readLine(out_); }
  std::string readErrorLine() { return readLine(err_); }

  /// Stops reading standard output, as `head` does.
  void closeOutput();

  /// The result holds the output that `readLine` has not taken.
  ProcessResult wait();

private:
  struct Stream {
    int descriptor = -1;
    std::string pending;
    void close();
  };

  std::string readLine(Stream &stream);
  void exchange();

  int pid_ = -1;
  bool keepInputOpen_;
  Stream in_, out_, err_;
};

ProcessResult runProcess(const Arguments &command, const ProcessOptions &options = {});

/// A path inside the project's sources.
std::string sourcePath(const std::string &relative);

/// The xrqc of this build, or the one that the variable XRQC_PROGRAM names.
std::string xrqcProgram();

/// Unless the options say otherwise, XDG_CACHE_HOME is a folder that lasts as long as the test program.
ProcessOptions withPrivateCache(ProcessOptions options = {});

ProcessResult runXrqc(const Arguments &arguments, const ProcessOptions &options = {});

} // namespace xrqc::testing
