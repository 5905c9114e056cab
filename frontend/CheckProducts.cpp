#include "frontend/Checks.h"

#include <llvm/ADT/IntEqClasses.h>
#include <llvm/ADT/StringMap.h>

#include <array>
#include <utility>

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

/// Whether a join can find its pairs by this condition, if each operand reads one of its sides.
bool isJoinComparison(const Node &condition) {
  constexpr std::array<std::string_view, 5> operators = {"=", "<", "<=", ">", ">="};
  bool hasPattern = false;
  walk(condition, [&](const Node &part) { return !(hasPattern |= part.kind == Syntax::Exists); });
  return !hasPattern && condition.children.size() == 2 &&
         (condition.kind == Syntax::Operator
              ? llvm::is_contained(operators, condition.text)
              : condition.kind == Syntax::Call &&
                    llvm::StringRef(condition.text).equals_insensitive("sameTerm"));
}

/// The variables and blank nodes of one WHERE, in classes of those that are joined without a product.
class Connections {
public:
  explicit Connections(const Names &parameters) : parameters_(parameters) {}

  void add(const Node &element) {
    if (element.kind == Syntax::Group) {
      for (const Node &child : element.children)
        add(child);
      return;
    }
    const Members members = membersOf(element);
    connect(members, related_);
    if (element.kind == Syntax::Filter) {
      addCondition(element[0]);
    } else if (element.kind == Syntax::Bind) {
      links_.emplace_back(membersOf(element[0]), membersOf(element[1]));
    } else if (element.kind != Syntax::Minus) {
      connect(members, joined_);
      if (!members.empty() && !isSingleRow(element))
        patterns_.emplace_back(&element, members.front());
    }
  }

  /// Of the first pattern that is not joined to those before it, nor through any after it.
  void warnOfProduct(Diagnostics &diagnostics) {
    followLinks();
    for (const auto &[pattern, member] : patterns_) {
      const Members both = {member, patterns_.front().second};
      if (areTogether(both, joined_))
        continue;
      return diagnostics.warning(
          {pattern->range, "this pattern shares no variable with those before it",
           std::string("each of its solutions is paired with each of theirs (a Cartesian product); ") +
               (areTogether(both, related_)
                    ? "a FILTER avoids that only with =, <, <=, > or >= between an expression of each"
                    : "is a variable misspelled?")});
    }
  }

private:
  using Members = llvm::SmallVector<unsigned, 3>;

  Members membersOf(const Node &element) {
    Members found;
    auto note = [&](const std::string &name) {
      found.push_back(members_.try_emplace(name, members_.size()).first->second);
    };
    for (llvm::StringRef name : element.kind == Syntax::Select ? selectedBy(element) : mentionedBy(element))
      if (!parameters_.contains(name))
        note(name.str());
    if (element.kind == Syntax::Triple)
      for (const Node &term : element.children)
        if (term.kind == Syntax::Blank)
          note("_:" + term.text);
    joined_.grow(members_.size());
    related_.grow(members_.size());
    return found;
  }

  static void connect(const Members &members, llvm::IntEqClasses &classes) {
    for (unsigned member : members)
      classes.join(members.front(), member);
  }

  static bool areTogether(const Members &members, const llvm::IntEqClasses &classes) {
    return !members.empty() && llvm::all_of(members, [&](unsigned member) {
      return classes.findLeader(member) == classes.findLeader(members.front());
    });
  }

  void addCondition(const Node &condition) {
    if (condition.kind == Syntax::Operator && condition.text == "&&")
      for (const Node &conjunct : condition.children)
        addCondition(conjunct);
    else if (isJoinComparison(condition))
      links_.emplace_back(membersOf(condition[0]), membersOf(condition[1]));
  }

  void followLinks() {
    auto follow = [&](const std::pair<Members, Members> &link) {
      if (!areTogether(link.first, joined_) || !areTogether(link.second, joined_))
        return false;
      joined_.join(link.first.front(), link.second.front());
      return true;
    };
    for (size_t before = 0; std::exchange(before, links_.size()) != links_.size();)
      llvm::erase_if(links_, follow);
  }

  const Names &parameters_;
  llvm::StringMap<unsigned> members_;
  /// By patterns and links; and by anything at all.
  llvm::IntEqClasses joined_, related_;
  /// The two sides of a comparison or a BIND. They are joined once each lies within one class.
  std::vector<std::pair<Members, Members>> links_;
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
    connections.warnOfProduct(diagnostics);
    return true;
  });
}

} // namespace xrqc::frontend
