#include "runtime/results/ConstructTrees.h"

#include "ir/Error.h"
#include "ir/NodeUri.h"
#include "ir/Vocabulary.h"
#include "runtime/results/Escaping.h"
#include "runtime/results/TreeBuilder.h"

#include <map>
#include <numeric>

namespace xrqc::runtime::results {
namespace {

struct NewTree {
  uint32_t place = 0;
  std::string text;
  std::string_view rootName;
  /// For each `{uri ?q}`, in the template's order.
  std::vector<TreeBuilder::Address> addresses;
  std::vector<Value> uris;
};

struct TemplateVariables {
  ir::Variables inserted;
  std::vector<ir::VarId> named;
};

void collectTemplateVariables(const ir::TemplateNode &node, TemplateVariables &found) {
  auto note = [&](const ir::TemplateText &text) {
    if (const auto *variable = std::get_if<ir::VarId>(&text))
      found.inserted.insert(*variable);
  };
  if (node.text)
    note(*node.text);
  if (node.uri)
    found.named.push_back(*node.uri);
  for (const ir::TemplateAttribute &attribute : node.attributes)
    llvm::for_each(attribute.value, note);
  for (const ir::TemplateNode &child : node.children)
    collectTemplateVariables(child, found);
}

/// Fills in a template from one row.
class Instantiation {
public:
  Instantiation(const ir::Plan &plan, const Table &rows, size_t row, const ValuePool &pool)
      : plan_(plan), rows_(rows), row_(row), pool_(pool) {}

  NewTree build(const ir::TemplateNode &root, uint32_t place) {
    addNode(root);
    return {place, builder_.takeText(), root.name.localName, std::move(addresses_), {}};
  }

private:
  /// A blank node has no text, so it counts as unbound.
  Value valueOf(ir::VarId variable) const {
    const std::optional<size_t> column = rows_.columnOf(variable);
    const Value value = column ? rows_.at(row_, *column) : Value();
    return value.kind() == ir::TermKind::Blank ? Value() : value;
  }

  std::optional<std::string> attributeValue(const ir::TemplateAttribute &attribute) {
    std::string value;
    for (const ir::TemplateText &part : attribute.value) {
      if (const auto *literal = std::get_if<std::string>(&part))
        value += *literal;
      else if (const Value inserted = valueOf(std::get<ir::VarId>(part)); inserted.isBound())
        value += pool_.text(inserted, scratch_);
      else
        return std::nullopt;
    }
    return value;
  }

  void addContent(ir::VarId variable, std::string_view content) {
    // The content of an attribute is text in which ">" stands bare, even after "]]".
    std::string escaped;
    if (!content.starts_with('<')) {
      for (char c : content)
        escaped.append(c == '>' ? std::string_view("&gt;") : std::string_view(&c, 1));
      content = escaped;
    }
    if (const std::optional<std::string> fault = findFragmentFault(content)) {
      std::string excerpt;
      appendQuoted(excerpt, content.substr(0, 60));
      throw ir::Error(ir::Fault::Data, "cannot insert ?" + plan_[variable].name + " as XML (" + *fault +
                                           "): it starts " + excerpt + "; STR makes text of it");
    }
    builder_.addFragment(content);
  }

  void addValue(ir::VarId variable) {
    const Value value = valueOf(variable);
    const std::string_view text = pool_.text(value, scratch_);
    if (value.kind() == ir::TermKind::XmlContent)
      addContent(variable, text);
    else if (pool_.tag(value) == ir::vocabulary::rdfXmlLiteral && !findFragmentFault(text))
      builder_.addFragment(text);
    else
      builder_.addText(text);
  }

  void addNode(const ir::TemplateNode &node) {
    if (node.text)
      return std::visit(ir::Overloaded{[&](const std::string &text) { builder_.addText(text); },
                                       [&](ir::VarId variable) { addValue(variable); }},
                        *node.text);
    std::vector<TreeBuilder::Attribute> attributes;
    for (const ir::TemplateAttribute &attribute : node.attributes)
      if (std::optional<std::string> value = attributeValue(attribute))
        attributes.push_back({attribute.name, std::move(*value)});
    builder_.startElement(node.name, std::move(attributes));
    if (node.uri)
      addresses_.push_back(builder_.address());
    for (const ir::TemplateNode &child : node.children)
      addNode(child);
    builder_.endElement();
  }

  const ir::Plan &plan_;
  const Table &rows_;
  size_t row_;
  const ValuePool &pool_;
  TreeBuilder builder_;
  std::vector<TreeBuilder::Address> addresses_;
  std::string scratch_;
};

/// The trees of all templates, in the order in which they are built.
class NewTrees {
public:
  explicit NewTrees(Allowance &allowance) : allowance_(allowance) {}

  void add(NewTree tree) {
    // The text is copied into the document, which has spare room as it grows.
    allowance_.check(bytes_ += 2 * sizeof(NewTree) + 3 * tree.text.size());
    all.push_back(std::move(tree));
  }

  std::vector<NewTree> all;

private:
  Allowance &allowance_;
  uint64_t bytes_ = 0;
};

/// Adds a tree for each distinct binding of `inserted`, and returns each row's tree.
std::vector<size_t> instantiate(const ir::Plan &plan, const ir::TemplateNode &root, const Table &inserted,
                                llvm::ArrayRef<uint32_t> places, const ValuePool &pool, NewTrees &trees) {
  std::map<std::vector<Value>, size_t> treeOfBinding;
  std::vector<size_t> treeOfRow(inserted.size());
  std::vector<Value> binding(inserted.width());
  for (size_t row = 0; row < inserted.size(); ++row) {
    for (size_t column = 0; column < binding.size(); ++column)
      binding[column] = pool.shown(inserted.at(row, column));
    const auto [entry, isNew] = treeOfBinding.try_emplace(binding, trees.all.size());
    if (isNew)
      trees.add(Instantiation(plan, inserted, row, pool).build(root, places[row]));
    treeOfRow[row] = entry->second;
  }
  return treeOfRow;
}

/// Puts the trees in order under one root, which settles the URIs of their nodes.
std::string assembleDocument(std::vector<NewTree> &trees, ValuePool &pool) {
  std::vector<size_t> order(trees.size());
  std::iota(order.begin(), order.end(), 0);
  llvm::stable_sort(order, [&](size_t left, size_t right) {
    return std::tie(trees[left].place, trees[left].text) < std::tie(trees[right].place, trees[right].text);
  });
  std::string document = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<xr>\n";
  llvm::StringMap<uint32_t> rootsByName;
  for (size_t index : order) {
    NewTree &tree = trees[index];
    document.append(tree.text).append("\n");
    std::string root = "/xr";
    ir::appendUriStep(root, tree.rootName, ++rootsByName[tree.rootName]);
    for (const auto &[id, path] : tree.addresses)
      tree.uris.push_back(pool.intern(ir::TermKind::Iri, "trees.xml#" + (id.empty() ? root + path : id)));
  }
  return document + "</xr>\n";
}

} // namespace

std::string constructTrees(const ir::Plan &plan, Table &rows, llvm::ArrayRef<uint32_t> places,
                           ValuePool &pool, Allowance &allowance) {
  const std::vector<ir::TemplateNode> &templates = plan.construct.trees;
  NewTrees trees(allowance);
  std::vector<TemplateVariables> variables(templates.size());
  std::vector<std::vector<size_t>> treeOfRow(templates.size());
  for (size_t i = 0; i < templates.size(); ++i) {
    collectTemplateVariables(templates[i], variables[i]);
    treeOfRow[i] = instantiate(plan, templates[i], rows.project(variables[i].inserted), places, pool, trees);
  }
  std::string document = assembleDocument(trees.all, pool);

  for (size_t i = 0; i < templates.size(); ++i) {
    rows = rows.project(ir::subtract(rows.variables(), ir::variablesOf(variables[i].named)));
    for (size_t named = 0; named < variables[i].named.size(); ++named) {
      std::vector<Value> uris(rows.size());
      llvm::transform(treeOfRow[i], uris.begin(), [&](size_t tree) { return trees.all[tree].uris[named]; });
      rows.addColumn(variables[i].named[named], std::move(uris));
    }
  }
  return document;
}

} // namespace xrqc::runtime::results
