#include "bounds/shares.h"

#include "bounds/path_costs.h"
#include "bounds/results/transcription.h"

#include <algorithm>

namespace tickbound::bounds {
namespace {

/// How many of a function's own calls are entered. The number halves with each level, down to one.
constexpr std::size_t mostEntered = 8;
/// Through how many calls arguments are followed to rank a callee's parts. Without a limit, a chain of calls
/// takes cubic time.
constexpr std::size_t mostCallersFollowed = 16;

/// Also within its positive parts and floors.
bool isPolynomial(const Term& term) {
  return std::ranges::all_of(term.summands(), [](const Summand& summand) {
    return summand.monomial.isSymbol() ||
           std::ranges::all_of(summand.monomial.factors(), [](const Monomial& factor) {
             return factor.isSymbol() || (!factor.hasCurve() && isPolynomial(factor.argument()));
           });
  });
}

GrowthRank rankOf(const Term& cost) {
  if (isPolynomial(cost)) return {.power = cost.degree()};
  return GrowthRank::of(results::Transcription([](Symbol) { return "n"; }).of(cost));
}

/// For each edge, the name of the call that its cost belongs to: empty for a loop's going round, and nothing
/// for any other cost.
std::vector<std::optional<std::string>> ownersOf(const Procedure& procedure) {
  std::vector<std::optional<std::string>> owners(procedure.edges.size());
  // The metric's own ticks follow what they count. A model's come later on the same line.
  std::map<NodeId, std::string> countedAt;
  std::map<unsigned, std::string> latestOnLine;
  for (std::size_t index = 0; index < owners.size(); ++index) {
    const Edge& edge = procedure.edges[index];
    if (const auto* call = std::get_if<action::CallMade>(&edge.action))
      countedAt[edge.to] = latestOnLine[edge.line] = call->callee;
    else if (std::holds_alternative<action::Turn>(edge.action))
      countedAt[edge.to] = "";
    else if (const auto latest = latestOnLine.find(edge.line); latest != latestOnLine.end())
      owners[index] = latest->second;
  }
  for (std::size_t index = 0; index < owners.size(); ++index)
    if (const Edge& edge = procedure.edges[index]; countedAt.contains(edge.from))
      if (const auto* tick = std::get_if<action::Tick>(&edge.action); tick != nullptr && tick->amount == 1)
        owners[index] = countedAt.at(edge.from);
  return owners;
}

template <class Node>
Node& nodeFor(std::vector<Node>& nodes, const results::Part& part) {
  const auto known = std::ranges::find(nodes, part, &Node::part);
  return known != nodes.end() ? *known : nodes.emplace_back(Node{part});
}

/// In preorder, until `visit` returns false.
template <class Nodes>
bool visitAll(Nodes& nodes, const auto& visit, unsigned depth = 0) {
  return std::ranges::all_of(
      nodes, [&](auto& node) { return visit(node, depth) && visitAll(node.children, visit, depth + 1); });
}

} // namespace

Shares::Nodes Shares::partsOf(ProcedureId id, const OpenBounds::Activation& activation) const {
  const Procedure& procedure = open_.program_.procedures[id];
  const auto passages = passagesOf(procedure, activation.edgeCosts, activation.executionsOf);
  if (!passages) return {};
  const std::vector<std::optional<std::string>> owners = ownersOf(procedure);
  Nodes parts;
  for (std::size_t index = 0; index < procedure.edges.size(); ++index) {
    const Edge& edge = procedure.edges[index];
    Passages ways = (*passages)[index];
    if (ways.count.isZero()) continue;
    // A call gives its stack back.
    if (open_.metric_.kind == Metric::Kind::Stack && !std::holds_alternative<action::Tick>(edge.action))
      ways = {1, {}};
    const Term cost = ways.count * activation.edgeCosts[index];
    Nodes* level = &parts;
    for (const LoopId loop : ways.loops) {
      Node& node = nodeFor(*level, {"loop", "", procedure.loops[loop].place});
      node.cost += cost;
      level = &node.children;
    }
    if (owners[index] == "" && !ways.loops.empty()) continue;

    const auto* call = std::get_if<action::Call>(&edge.action);
    const std::string name =
        call != nullptr ? open_.program_.procedures[call->callee].name : owners[index].value_or("");
    const SourcePlace place{procedure.place.file, edge.line != 0 ? edge.line : procedure.place.line, 0};
    Node& node = nodeFor(*level, {name.empty() ? "line" : "call", name, place});
    node.cost += cost;
    if (call == nullptr) continue;
    node.calls.push_back(call);
    node.callCount += ways.count;
  }
  visitAll(parts, [&](Node& node, unsigned) {
    if (std::ranges::any_of(node.calls, [&](const action::Call* call) {
          return open_.componentOf_[open_.targetOf(call->callee)] == open_.componentOf_[id];
        })) {
      node.part.kind = "recursion";
      node.calls.clear();
    }
    return true;
  });
  return parts;
}

const Shares::Body& Shares::bodyOf(ProcedureId id, Inputs inputs) {
  const auto [entry, isNew] = bodies_.try_emplace({id, inputs});
  if (const auto activation = isNew ? open_.activationOf(id, inputs) : std::nullopt)
    entry->second = {partsOf(id, *activation), activation->atCall};
  return entry->second;
}

/// An unknown counts as an input. No share truly outgrows the `whole`, and of those that seem to reach it,
/// one with no unknown is the surer. Where the whole is not known, the unknowns are what matters.
Shares::Weight Shares::weightOf(const Node& node, const std::optional<GrowthRank>& whole) const {
  const GrowthRank rank = rankOf(node.cost);
  const bool isOpen = open_.countUnknowns(node.cost) > 0;
  const bool isSure = whole && *whole != GrowthRank() && rank == *whole && !isOpen;
  Rational size = node.cost.constant();
  for (const Summand& summand : node.cost.summands()) size += summand.coefficient;
  return {std::min(rank, whole.value_or(rank)), isSure, rank, isOpen, size};
}

void Shares::sort(Nodes& nodes, const std::optional<GrowthRank>& whole) const {
  std::vector<std::pair<Weight, Node>> weighed;
  for (Node& node : nodes) {
    sort(node.children, whole);
    Weight weight = nodes.size() > 1 ? weightOf(node, whole) : Weight();
    weighed.emplace_back(std::move(weight), std::move(node));
  }
  std::ranges::stable_sort(weighed, [](const auto& a, const auto& b) {
    return std::tie(b.first, a.second.part.place) < std::tie(a.first, b.second.part.place);
  });
  std::ranges::transform(weighed, nodes.begin(), [](auto& item) { return std::move(item.second); });
}

Shares::Nodes Shares::partsOfCallee(const Node& node, const Body& caller, std::size_t width) {
  const action::Call& call = *node.calls.front();
  for (const Inputs inputs : {Inputs::Named, Inputs::Hidden}) {
    const Body& callee = bodyOf(open_.targetOf(call.callee), inputs);
    Nodes parts = callee.parts;
    const auto isNamed = [&](Node& part, unsigned) { return caller.atCall(part.cost, call).has_value(); };
    if (!visitAll(parts, isNamed)) continue;
    sort(parts, std::nullopt);
    enterCallees(parts, callee, width);
    const auto lift = [&](Node& part, unsigned) {
      const std::optional<Term> cost = caller.atCall(part.cost, call);
      part.cost = node.callCount * cost.value_or(0);
      return cost.has_value();
    };
    if (visitAll(parts, lift)) return parts;
  }
  return {};
}

void Shares::enterCallees(Nodes& nodes, const Body& caller, std::size_t width) {
  std::vector<Node*> entered;
  visitAll(nodes, [&](Node& node, unsigned) {
    if (node.calls.size() == 1) entered.push_back(&node);
    return entered.size() < width;
  });
  for (Node* node : entered)
    node->children = partsOfCallee(*node, caller, std::max<std::size_t>(width / 2, 1));
}

std::vector<results::Part> Shares::leadingParts(Nodes parts, ProcedureId id,
                                                const std::optional<GrowthRank>& whole) {
  std::vector<results::Part> leading;
  std::vector<std::pair<const Body*, const action::Call*>> callers;
  for (const Body* body = &bodyOf(id, Inputs::Named); !parts.empty();) {
    const Node dearest = std::move(parts.front());
    leading.push_back(dearest.part);
    parts = dearest.children;
    // Where one turn or call costs next to nothing, their number makes the term.
    constexpr int trifle = 16;
    const auto isTrifle = [&](const Node& node) {
      return !node.cost.isConstant() && !node.calls.empty() &&
             nonNegativeAbove(node.cost - (node.callCount * trifle)).isZero();
    };
    if (dearest.calls.empty() || isTrifle(dearest)) continue;
    callers.insert(callers.begin(), {body, dearest.calls.front()});
    if (callers.size() > mostCallersFollowed) callers.pop_back();
    body = &bodyOf(open_.targetOf(dearest.calls.front()->callee), Inputs::Named);
    parts = body->parts;
    // A constant argument may make a loop cheap. These costs only rank the parts.
    visitAll(parts, [&](Node& node, unsigned) {
      for (const auto& [caller, call] : callers)
        node.cost = caller->atCall(node.cost, *call).value_or(node.cost);
      return true;
    });
    sort(parts, whole);
  }
  return leading;
}

Breakdown Shares::of(ProcedureId id, const std::optional<OpenBound>& bound) {
  const std::optional<Term>& worstCase = open_.closed_.at(id).worstCase;
  const std::optional<GrowthRank> whole = worstCase ? std::optional(rankOf(*worstCase)) : std::nullopt;
  const Body& body = bodyOf(id, Inputs::Named);
  Nodes parts = body.parts;
  sort(parts, whole);
  Breakdown breakdown{{}, leadingParts(parts, id, whole), {}};
  if (entersCallees_) {
    enterCallees(parts, body, mostEntered);
    sort(parts, whole);
  }

  SymbolSet symbols;
  visitAll(parts, [&](const Node& node, unsigned) {
    node.cost.collectSymbols(symbols);
    return true;
  });
  std::vector<Unknown> unknowns = bound ? bound->unknowns : std::vector<Unknown>();
  const auto ofBound = std::ssize(unknowns);
  const std::map<Symbol, Term> renamed = open_.listUnknowns(symbols, unknowns);
  breakdown.unknowns.assign(unknowns.begin() + ofBound, unknowns.end());
  visitAll(parts, [&](const Node& node, unsigned depth) {
    breakdown.shares.push_back({node.part, depth, node.cost.substitute([&](Symbol symbol) {
                                  return open_.isUnknown(symbol) ? std::optional(renamed.at(symbol))
                                                                 : std::nullopt;
                                })});
    return true;
  });
  return breakdown;
}

} // namespace tickbound::bounds
