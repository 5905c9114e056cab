#pragma once

#include "engine/match/NodeChecker.h"

namespace xrqc::engine {

/// Visits the nodes at which matching starts, in document order. False if the visitor has said no.
bool forEachAnchorNode(const Forest &forest, const Twig &twig, const Anchor &anchor, const TwigKeys &keys,
                       Ticker &ticker, NodeChecker::Visitor visit);

} // namespace xrqc::engine
