#pragma once

#include <antlr4-runtime.h>

#include <map>

namespace xrqc::frontend {

/// ANTLR works out a lexer's automaton as it reads: once for each state and ASCII character, and anew each
/// time for any other character. That is most of the time that parsing takes. But characters that match the
/// same transitions of a state lead to the same state, so this works out only the first of them. It relies on
/// a lexer without predicates.
class EdgeSharingSimulator final : public antlr4::atn::LexerATNSimulator {
public:
  using LexerATNSimulator::LexerATNSimulator;

private:
  using State = antlr4::dfa::DFAState;

  State *computeTargetState(antlr4::CharStream *input, State *from, size_t character) override {
    if (character == antlr4::Token::EOF)
      return LexerATNSimulator::computeTargetState(input, from, character);
    edge_.first = from;
    edge_.second.clear();
    for (const auto &config : from->configs->configs)
      for (antlr4::atn::Transition *transition : config->state->transitions)
        edge_.second += getReachableTarget(transition, character) ? '1' : '0';
    State *&target = targets_[edge_];
    if (target)
      addDFAEdge(from, character, target);
    else
      target = LexerATNSimulator::computeTargetState(input, from, character);
    return target;
  }

  /// A state, and which of its transitions match.
  using Edge = std::pair<State *, std::string>;

  Edge edge_;
  std::map<Edge, State *> targets_;
};

} // namespace xrqc::frontend
