#include "xquery/TestedBaseX.h"

#include "stores/support/Environment.h"
#include "stores/xquery/basex/BaseXServer.h"

namespace xrqc::testing {
namespace {

stores::xquery::basex::BaseXServer clientOfTestedBaseX() {
  return stores::xquery::basex::BaseXServer(stores::xquery::parseAddress(testedBaseX().address("any")));
}

} // namespace

BaseXServer &testedBaseX() {
  return basexServer(stores::environmentValue("XRQC_TESTED_BASEX", "basex"));
}

std::string askServer(const std::string &query) {
  return clientOfTestedBaseX().ask(query, runtime::Cancellation());
}

void updateServer(const std::string &query) {
  clientOfTestedBaseX().update(query, runtime::Cancellation());
}

std::string temporaryDatabases() {
  return askServer("string-join(db:list()[starts-with(., 'xrqc-temporary-')], ' ')");
}

std::string databaseOf(const std::string &address) {
  return address.substr(address.rfind('/') + 1);
}

std::string choppingOption() {
  return askServer("string(db:system()//version)").starts_with("9.") ? "CHOP" : "STRIPWS";
}

} // namespace xrqc::testing
