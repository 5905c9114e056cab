#pragma once

#include "support/Servers.h"

namespace xrqc::testing {

/// The server that XRQC_TESTED_BASEX names, by default Debian's. CTest runs the tests that use it once for
/// each version and transport.
BaseXServer &testedBaseX();

/// Runs a query on it as the administrator.
std::string askServer(const std::string &query);
/// The same for an updating query.
void updateServer(const std::string &query);

/// The names of its temporary databases.
std::string temporaryDatabases();
/// The name of the database in an address.
std::string databaseOf(const std::string &address);
/// Its option that drops white space.
std::string choppingOption();

} // namespace xrqc::testing
