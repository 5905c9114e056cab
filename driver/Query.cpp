#include "driver/State.h"
#include "frontend/SourceText.h"
#include "ir/Analysis.h"
#include "ir/Printer.h"
#include "runtime/expressions/Regex.h"

namespace xrqc {
namespace {

std::string renderAll(const std::vector<Diagnostic> &diagnostics) {
  std::string text;
  for (const Diagnostic &diagnostic : diagnostics)
    text += diagnostic.rendered;
  return text;
}

} // namespace

Diagnostic driver::publicDiagnostic(const frontend::Diagnostic &diagnostic) {
  const auto &[severity, line, column, length, message, notes, rendered] = diagnostic;
  return {severity == frontend::Diagnostic::Severity::Error, line, column, length, message, notes, rendered};
}

QueryError::QueryError(std::vector<Diagnostic> diagnostics)
    : Error(Kind::BadQuery, renderAll(diagnostics)), diagnostics_(std::move(diagnostics)) {}

Query Query::parse(std::string text, const QueryOptions &options) {
  auto state = std::make_shared<State>();
  state->source = {options.name, std::move(text), options.base.empty() ? fileUri("./") : options.base};
  for (const auto &[name, term] : options.parameters)
    state->options.parameters.push_back({name, term});
  state->options.keepDuplicates = options.keepDuplicates;
  state->options.dataset = {options.dataset.defaultGraphs, options.dataset.namedGraphs};
  state->options.checkRegex = [](std::string_view pattern, std::string_view flags) {
    return runtime::expressions::Regex::cached(pattern, flags).fault();
  };
  frontend::Lowered lowered =
      driver::withPublicErrors([&] { return frontend::lower(state->source, state->options); });
  for (const frontend::Diagnostic &each : lowered.diagnostics)
    state->warnings.push_back(driver::publicDiagnostic(each));
  if (!lowered.plan)
    throw QueryError(state->warnings);
  state->plan = std::move(*lowered.plan);
  Query query;
  query.state_ = std::move(state);
  return query;
}

std::string Query::decode(std::string_view text, const std::string &name) {
  const frontend::SourceText decoded(text);
  if (decoded.problem())
    throw Error(Error::Kind::BadQuery, name + ": " + *decoded.problem());
  return decoded.text();
}

Query::Form Query::form() const {
  return driver::toPublic(state_->plan.form);
}

std::vector<std::string> Query::variables() const {
  std::vector<std::string> names;
  for (ir::VarId variable : state_->plan.head)
    names.push_back(state_->plan[variable].name);
  return names;
}

bool Query::constructsTrees() const {
  return !state_->plan.construct.trees.empty();
}

bool Query::usesService() const {
  return ir::usesService(state_->plan);
}

bool Query::usesXQueryFilter() const {
  return !ir::xqueriesOf(state_->plan).empty();
}

const std::vector<Diagnostic> &Query::warnings() const {
  return state_->warnings;
}

std::string Query::syntaxTree() const {
  frontend::Options options = state_->options;
  options.printAst = true;
  return frontend::lower(state_->source, options).ast;
}

std::string Query::algebra() const {
  return ir::formatPlan(state_->plan);
}

} // namespace xrqc
