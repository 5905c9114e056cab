#include "frontend/Checks.h"

#include <llvm/ADT/IntEqClasses.h>
#include <llvm/ADT/StringMap.h>

namespace xrqc::frontend {
namespace {

/// Whether a subquery or a VALUES block yields one row at most, and so multiplies nothing.
bool isSingleRow(const Node &element) {
  if (element.kind == Syntax::Values)
    return element.children.size() <= 2;
  const Node *limit = element.find(Syntax::Limit);
  return element.kind == Syntax::Select &&
         ((limit && limit->text == "1") || (isGrouped(element) && !element.find(Syntax::GroupBy)));
}

/// The variables and blank nodes of one WHERE, in classes of those that a pattern or a condition relates.
class Connections {
public:
  explicit Connections(const Names &parameters) : parameters_(parameters) {}

  void add(const Node &element) {
    if (element.kind == Syntax::Group) {
      for (const Node &child : element.children)
        add(child);
      return;
    }
    const std::optional<unsigned> member = connect(element);
    const bool yieldsRows =
        element.kind != Syntax::Filter && element.kind != Syntax::Bind && element.kind != Syntax::Minus;
    if (member && yieldsRows && !isSingleRow(element))
      patterns_.emplace_back(&element, *member);
  }

  /// The first pattern that is not connected to those before it, nor through any after it.
  const Node *firstStranger() const {
    for (const auto &[pattern, member] : patterns_)
      if (classes_.findLeader(member) != classes_.findLeader(patterns_.front().second))
        return pattern;
    return nullptr;
  }

private:
  std::optional<unsigned> connect(const Node &element) {
    std::optional<unsigned> first;
    auto link = [&](const std::string &name) {
      const unsigned member = members_.try_emplace(name, members_.size()).first->second;
      classes_.grow(member + 1);
      first = classes_.join(first.value_or(member), member);
    };
    for (llvm::StringRef name : element.kind == Syntax::Select ? selectedBy(element) : mentionedBy(element))
      if (!parameters_.contains(name))
        link(name.str());
    if (element.kind == Syntax::Triple)
      for (const Node &term : element.children)
        if (term.kind == Syntax::Blank)
          link("_:" + term.text);
    return first;
  }

  const Names &parameters_;
  llvm::StringMap<unsigned> members_;
  llvm::IntEqClasses classes_;
  std::vector<std::pair<const Node *, unsigned>> patterns_;
};

} // namespace

void checkProducts(const Node &query, const Names &parameters, Diagnostics &diagnostics) {
  walk(query, [&](const Node &node) {
    if (!isQuery(node))
      return true;
    Connections connections(parameters);
    connections.add(*node.find(Syntax::Group));
    if (const Node *values = node.find(Syntax::Values))
      connections.add(*values);
    if (const Node *stranger = connections.firstStranger())
      diagnostics.warning({stranger->range, "this pattern shares no variable with those before it",
                           "each of its solutions is paired with each of theirs (a Cartesian product); is a "
                           "variable misspelled?"});
    return true;
  });
}

} // namespace xrqc::frontend
