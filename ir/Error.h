#pragma once

#include <stdexcept>
#include <string>

namespace xrqc::ir {

/// Whose fault an error is. The values are the exit statuses of the command line.
enum class Fault { Query = 1, Usage = 2, Data = 3, Store = 4 };

/// A failure that the user can act on. The message names the file or store, the place and the cause.
class Error : public std::runtime_error {
public:
  Error(Fault fault, const std::string &message) : std::runtime_error(message), fault_(fault) {}

  Fault fault() const { return fault_; }

private:
  Fault fault_;
};

} // namespace xrqc::ir
