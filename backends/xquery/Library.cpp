#include "backends/xquery/Library.h"

#include "backends/xquery/Departures.h"

#include <llvm/ADT/StringExtras.h>

namespace xrqc::backends::xquery {
namespace {

struct Helper {
  std::string name, declaration;
  /// The names of the helpers that it mentions.
  std::vector<std::string> calls;
};

Helper helperOf(llvm::StringRef declaration) {
  auto nameAt = [](llvm::StringRef text) { return text.take_until([](char c) { return c == '('; }).str(); };
  const llvm::StringRef function = declaration.split("declare function ").second;
  Helper helper{nameAt(function), declaration.trim().str()};
  for (const std::string_view prefix : {"local:", "xrq:"})
    for (size_t at = function.find(prefix); at != llvm::StringRef::npos; at = function.find(prefix, at + 1))
      helper.calls.push_back(nameAt(function.substr(at)));
  return helper;
}

std::vector<Helper> readHelpers(std::initializer_list<std::string_view> files) {
  std::vector<Helper> helpers;
  for (const std::string_view file : files) {
    llvm::SmallVector<llvm::StringRef> paragraphs;
    llvm::StringRef(findHelperFile(file).value()).split(paragraphs, "\n\n");
    // The first says what the file is for.
    llvm::transform(llvm::drop_begin(paragraphs), std::back_inserter(helpers), helperOf);
  }
  return helpers;
}

std::string firstIdAttribute(const Target &target) {
  std::vector<Expr> attributes = idAttributeSteps(target);
  for (Expr &attribute : attributes)
    attribute = chain(atom("$element/"), std::move(attribute));
  return print(attributes.size() == 1 ? attributes[0] : call("head", {sequence(attributes)}));
}

std::vector<Helper> helpersOfTarget(const Target &target, const Dialect &dialect) {
  auto declared = [](const std::string &signature, const std::string &body) {
    return helperOf("declare function local:" + signature + " {\n  " + body + "\n};");
  };
  std::string documentUri = dialect.documentUriBody();
  if (target.dropsExtension && target.files.empty())
    documentUri = "local:without-extension(" + documentUri + ")";
  return {declared("document-uri($document as node()) as xs:string", documentUri),
          declared("fail($fault as xs:string)", "error((), " + quote(dataFaultOpening) +
                                                    " || local:encode($fault, '[%<>\"&amp;'']') || " +
                                                    quote(dataFaultClosing) + ")"),
          declared("id-value($element as node()) as xs:string?", firstIdAttribute(target) + " ! string()"),
          declared("identity($node as node())", dialect.identityFunction() + "($node)")};
}

} // namespace

std::string declareFunctions(const std::set<std::string> &names, const Target &target,
                             const Dialect &dialect) {
  static const std::vector<Helper> forPieces = readHelpers({"pieces.xq"});
  static const std::vector<Helper> common =
      readHelpers({"filter.xq", "graph.xq", "lookup.xq", "axes.xq", "words.xq", "uris.xq", "pointers.xq",
                   "references.xq", "locations.xq", "canonical.xq", "values.xq", "rows.xq"});
  const std::vector<Helper> own = helpersOfTarget(target, dialect);
  // Of two with one name, the first counts.
  std::vector<const Helper *> available;
  if (mustAvoid(target, Departure::SplitsTexts) || mustAvoid(target, Departure::ReadsInstructionsAsText))
    llvm::append_range(available, llvm::make_pointer_range(forPieces));
  llvm::append_range(available, llvm::make_pointer_range(common));
  llvm::append_range(available, llvm::make_pointer_range(own));

  std::set<const Helper *> needed;
  for (std::vector<std::string_view> pending(names.begin(), names.end()); !pending.empty();) {
    const auto found =
        llvm::find_if(available, [&](const Helper *each) { return each->name == pending.back(); });
    pending.pop_back();
    if (found != available.end() && needed.insert(*found).second)
      pending.insert(pending.end(), (*found)->calls.begin(), (*found)->calls.end());
  }
  std::string out;
  for (const Helper *helper : available)
    if (needed.contains(helper))
      out.append(helper->declaration).append("\n\n");
  return out;
}

std::vector<Expr> idAttributeSteps(const Target &target) {
  std::vector<Expr> steps = {atom("@xml:id")};
  for (const std::string &name : target.idAttributes) {
    if (!name.empty() && llvm::all_of(name, llvm::isAlpha))
      steps.push_back(atom("@" + name));
    else
      steps.push_back(filter(atom("@*"), {infix("=", {call("name", {}), literal(name)})}));
  }
  return steps;
}

} // namespace xrqc::backends::xquery
