#include "runtime/results/ConstructTrees.h"

#include "ir/Error.h"
#include "ir/NodeUri.h"
#include "ir/Vocabulary.h"
#include "runtime/results/Escaping.h"
#include "runtime/results/Instances.h"
#include "runtime/results/TreeBuilder.h"

#include <llvm/Support/SaveAndRestore.h>

#include <map>

namespace xrqc::runtime::results {
namespace {

/// An element with `{uri ?q}`.
struct NamedElement {
  ir::VarId variable;
  /// Of the nearest element that repeats.
  uint32_t instance;
  TreeBuilder::Address address;
};

struct NewTree {
  uint32_t rank = 0;
  std::string text;
  std::string_view rootName;
  std::vector<NamedElement> named;
};

/// What the trees of one answer are made from.
struct TreeMaterial {
  const ir::Plan &plan;
  const Table &rows;
  const ValuePool &pool;
  Allowance &allowance;
  std::map<const ir::TemplateNode *, Instances> instances;
  /// What the instances and the finished trees take.
  uint64_t heldBytes = 0;
};

/// Writes one instance of an element, with those inside it.
class Instantiation {
public:
  explicit Instantiation(const TreeMaterial &material) : material_(material), pool_(material.pool) {}

  NewTree build(const ir::TemplateNode &element, uint32_t instance) {
    addInstance(element, instance);
    return {material_.instances.at(&element).all[instance].rank, builder_.takeText(), element.name.localName,
            std::move(named_)};
  }

private:
  /// A blank node has no text, so it counts as unbound.
  Value valueOf(ir::VarId variable) const {
    const std::optional<size_t> column = material_.rows.columnOf(variable);
    const Value value = column ? material_.rows.at(row_, *column) : Value();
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
    bytes_ += value.size();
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
      throw ir::Error(ir::Fault::Data, "cannot insert ?" + material_.plan[variable].name + " as XML (" +
                                           *fault + "): it starts " + excerpt + "; STR makes text of it");
    }
    builder_.addFragment(content);
  }

  void addValue(ir::VarId variable) {
    const Value value = valueOf(variable);
    const std::string_view text = pool_.text(value, scratch_);
    bytes_ += text.size();
    if (value.kind() == ir::TermKind::XmlContent)
      addContent(variable, text);
    else if (pool_.tag(value) == ir::vocabulary::rdfXmlLiteral && !findFragmentFault(text))
      builder_.addFragment(text);
    else
      builder_.addText(text);
  }

  void addNode(const ir::TemplateNode &node) {
    if (node.text)
      return std::visit(ir::Overloaded{[&](const std::string &text) {
                                         bytes_ += text.size();
                                         builder_.addText(text);
                                       },
                                       [&](ir::VarId variable) { addValue(variable); }},
                        *node.text);
    std::vector<TreeBuilder::Attribute> attributes;
    for (const ir::TemplateAttribute &attribute : node.attributes)
      if (std::optional<std::string> value = attributeValue(attribute))
        attributes.push_back({attribute.name, std::move(*value)});
    builder_.startElement(node.name, std::move(attributes));
    bytes_ += 2 * node.name.localName.size() + (node.uri ? sizeof(NamedElement) : 0);
    if (node.uri)
      named_.push_back({*node.uri, instance_, builder_.address()});
    for (const ir::TemplateNode &child : node.children) {
      if (child.each.empty())
        addNode(child);
      else
        for (uint32_t instance : material_.instances.at(&child).ofParent[instance_])
          addInstance(child, instance);
    }
    builder_.endElement();
  }

  void addInstance(const ir::TemplateNode &element, uint32_t instance) {
    const llvm::SaveAndRestore<uint32_t> outerInstance(instance_, instance),
        outerRow(row_, material_.instances.at(&element).all[instance].row);
    addNode(element);
    material_.allowance.check(material_.heldBytes + 3 * bytes_);
  }

  const TreeMaterial &material_;
  const ValuePool &pool_;
  uint32_t instance_ = 0, row_ = 0;
  TreeBuilder builder_;
  std::vector<NamedElement> named_;
  /// About how much has been written.
  uint64_t bytes_ = 0;
  std::string scratch_;
};

/// Sorts instances of one rank by their canonical text.
void sortByText(llvm::MutableArrayRef<uint32_t> tied, const ir::TemplateNode &element,
                TreeMaterial &material) {
  const llvm::SaveAndRestore<uint64_t> heldBefore(material.heldBytes);
  std::vector<std::pair<std::string, uint32_t>> texts;
  for (uint32_t instance : tied) {
    texts.emplace_back(Instantiation(material).build(element, instance).text, instance);
    material.heldBytes += 2 * (sizeof(texts.back()) + texts.back().first.size());
  }
  llvm::sort(texts);
  llvm::copy(llvm::make_second_range(texts), tied.begin());
}

/// Keeps the element's instances, finds those of the elements with `each` inside it, and puts all in order.
void addInstances(const ir::TemplateNode &element, Instances found, TreeMaterial &material) {
  Instances &instances = material.instances[&element] = std::move(found);
  material.allowance.check(material.heldBytes += material.rows.size() * sizeof(uint32_t) +
                                                 (instances.all.size() + instances.ofParent.size()) *
                                                     sizeof(instances.ofParent[0]));
  forEachNodeOfInstance(element, [&](const ir::TemplateNode &node) {
    for (const ir::TemplateNode &child : node.children)
      if (!child.each.empty())
        addInstances(child,
                     nestedInstances(child, instances, material.rows, material.pool, material.allowance),
                     material);
  });
  for (llvm::MutableArrayRef<uint32_t> rest : instances.ofParent) {
    while (!rest.empty()) {
      const llvm::MutableArrayRef<uint32_t> tied = rest.take_while([&](uint32_t instance) {
        return instances.all[instance].rank == instances.all[rest.front()].rank;
      });
      if (tied.size() > 1)
        sortByText(tied, element, material);
      rest = rest.drop_front(tied.size());
    }
  }
}

/// For each `{uri ?q}`, the URI in each instance.
using NewUris = llvm::DenseMap<std::pair<ir::VarId, uint32_t>, Value>;

/// Puts the trees in order under one root, which settles the URIs of their nodes.
std::string assembleDocument(std::vector<NewTree> &trees, NewUris &uris, ValuePool &pool) {
  llvm::stable_sort(trees, [](const NewTree &left, const NewTree &right) {
    return std::tie(left.rank, left.text) < std::tie(right.rank, right.text);
  });
  std::string document = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<xr>\n";
  llvm::StringMap<uint32_t> rootsByName;
  for (const NewTree &tree : trees) {
    document.append(tree.text).append("\n");
    std::string root = "/xr";
    ir::appendUriStep(root, tree.rootName, ++rootsByName[tree.rootName]);
    for (const auto &[variable, instance, address] : tree.named)
      uris[{variable, instance}] = pool.intern(
          ir::TermKind::Iri, "trees.xml#" + (address.id.empty() ? root + address.path : address.id));
  }
  return document + "</xr>\n";
}

} // namespace

std::string constructTrees(const ir::Plan &plan, Table &rows, llvm::ArrayRef<uint32_t> ranks, ValuePool &pool,
                           Allowance &allowance) {
  TreeMaterial material{plan, rows, pool, allowance};
  std::vector<NewTree> trees;
  for (const ir::TemplateNode &root : plan.construct.trees) {
    addInstances(root, outermostInstances(root, rows, ranks, pool), material);
    for (uint32_t instance = 0; instance < material.instances.at(&root).all.size(); ++instance) {
      const NewTree &tree = trees.emplace_back(Instantiation(material).build(root, instance));
      // The text is copied into the document, which has spare room as it grows.
      allowance.check(material.heldBytes +=
                      2 * sizeof(NewTree) +
                      3 * (tree.text.size() + tree.named.size() * sizeof(NamedElement)));
    }
  }
  NewUris uris;
  std::string document = assembleDocument(trees, uris, pool);

  for (const auto &entry : material.instances) {
    forEachNodeOfInstance(*entry.first, [&](const ir::TemplateNode &node) {
      if (!node.uri)
        return;
      std::vector<Value> column(rows.size());
      llvm::transform(entry.second.ofRow, column.begin(), [&](uint32_t instance) {
        return uris.lookup({*node.uri, instance});
      });
      if (rows.columnOf(*node.uri))
        rows = rows.project(ir::subtract(rows.variables(), ir::variablesOf(*node.uri)));
      rows.addColumn(*node.uri, std::move(column));
    });
  }
  return document;
}

} // namespace xrqc::runtime::results
