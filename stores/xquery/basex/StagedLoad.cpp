#include "stores/xquery/basex/StagedLoad.h"

#include "backends/xquery/Ast.h"
#include "stores/xquery/basex/DatabaseWriter.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FormatVariadic.h>

namespace xrqc::stores::xquery::basex {
namespace {

using backends::xquery::quote;

/// A string in place of the bytes would be a location to BaseX 12.
std::string storingQuery(const BaseXServer &server, const std::string &name, const LoadRecord &record) {
  const std::string path = quote(loadRecordPath),
                    content = "convert:string-to-base64(" + quote(toJson(record)) + ")";
  return server.isBaseX10() ? "db:put-binary(" + quote(name) + ", " + content + ", " + path + ")"
                            : "db:store(" + quote(name) + ", " + path + ", " + content + ")";
}

constexpr const char *unreadableState = "unreadable", *changeMark = "xrqc-changed";

/// An expression for what is under the name: nothing, or the database's numbers of resources and nodes and
/// the time of its last update. Its "timestamp" would also change when BaseX 11 first reads it. To
/// `db:exists`, a database that cannot be opened is absent, and `db:alter` would replace it.
std::string stateExpression(const Address &target) {
  return llvm::formatv(
      "(if (db:exists({0})) then string-join((count(db:list({0})), db:property({0}, 'nodes'), "
      "db:property({0}, 'inputdate')), ' ') else if (db:list() = {0}) then '{1}' else '')",
      quote(target.database), unreadableState);
}

ir::Error changedMeanwhile(const Address &target) {
  return target.error(
      "the database was created or changed by someone else during this load, and is left as it is; "
      "load again, with --replace if it is to be replaced",
      ir::Fault::Usage);
}

} // namespace

void StagedLoad::check(Replacing replacing, const runtime::Cancellation &cancellation) {
  const Address &target = server_.address();
  if (target.protocol == Protocol::ExistRest)
    throw target.error("xrqc does not load into eXist-db; upload the files with its own tools",
                       ir::Fault::Usage);
  // Read first, so that no change after the profile goes unnoticed.
  checkedState_ = server_.ask(stateExpression(target), cancellation);
  const Profile profile = readProfile(server_, cancellation);
  const bool isOccupied = !checkedState_.empty() && !checkedState_.starts_with("0 ");
  if (isOccupied && replacing == Replacing::Triples && !(profile.record && profile.record->predicates))
    throw target.error("the triples would replace this database, which holds something else; choose another "
                       "name, or drop it",
                       ir::Fault::Usage);
  if (isOccupied && replacing == Replacing::Nothing) {
    auto ignore = [](const std::string &, const std::string &, const std::string &) {};
    isLoaded_ = profile.record && profile.isOptimized && profile.record->nodes == profile.nodes &&
                feed_(ignore).digest == profile.record->digest;
    if (!isLoaded_)
      throw target.error("the database exists, with other content; --replace replaces it", ir::Fault::Usage);
    documents_ = profile.documents;
  } else if (!profile.mayCreateDatabases) {
    throw target.error("loading takes a user with the CREATE permission");
  }
}

void StagedLoad::build(const runtime::Warn &warn, const runtime::Cancellation &cancellation) {
  if (isLoaded_)
    return;
  server_.warnOfWithheldCredentials(warn);
  warnOfLeftovers(server_, warn, cancellation);
  const std::string &name = staged_.emplace(server_).name();
  const std::unique_ptr<DatabaseWriter> writer = createDatabase(server_, name, cancellation);
  LoadRecord record = feed_([&](const std::string &source, const std::string &path, const std::string &xml) {
    cancellation.check();
    writer->add(source, path, xml);
    ++documents_;
  });
  writer->settle();
  llvm::to_integer(writer->ask("db:property(" + quote(name) + ", 'nodes')"), record.nodes);
  writer->finish(storingQuery(server_, name, record));
}

void StagedLoad::confirm(const runtime::Cancellation &cancellation) {
  if (staged_ && server_.ask(stateExpression(server_.address()), cancellation) != checkedState_)
    throw changedMeanwhile(server_.address());
}

void StagedLoad::commit() {
  if (!staged_)
    return;
  const Address &target = server_.address();
  // BaseX drops the old database before it renames the new one, and may fail in between.
  if (!checkedState_.empty())
    staged_->keepInPlaceOf(target.database);
  try {
    // One query holds its locks throughout, so nothing comes between the test and the renaming.
    server_.update(llvm::formatv("if ({0} = {1}) then db:alter({2}, {3}) else error((), '{4}')",
                                 stateExpression(target), quote(checkedState_), quote(staged_->name()),
                                 quote(target.database), changeMark)
                       .str(),
                   runtime::Cancellation());
  } catch (const ir::Error &error) {
    if (llvm::StringRef(error.what()).contains(changeMark))
      throw changedMeanwhile(target);
    if (checkedState_.empty())
      throw;
    throw ir::Error(error.fault(), std::string(error.what()) +
                                       " If the old database is gone, this puts the new one in its place: " +
                                       "ALTER DB " + staged_->name() + " " + target.database);
  }
}

} // namespace xrqc::stores::xquery::basex
