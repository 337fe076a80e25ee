#include "analyzer/summary/procedures/listing.h"
#include "analyzer/summary/procedures/equations.h"

#include <fmt/core.h>

namespace tickbound::summary {
namespace {

using Operator = paths::PathExpressions::Operator;

class PathPrinter {
public:
  PathPrinter(const AnnotatedGraph& graph, Equations& equations) : graph_(graph), equations_(equations) {}

  std::string print(paths::PathExpression root) {
    count(root);
    const std::string whole = textOf(root);
    return graph_.procedure.name + ":\n" + definitions_ + "  returning = " + whole + "\n";
  }

private:
  void count(paths::PathExpression expression) {
    if (++uses_[expression] > 1) return;
    count(equations_.expressions().at(expression).left);
    count(equations_.expressions().at(expression).right);
  }

  /// Empty for a step that only passes values, or does nothing.
  [[nodiscard]] std::string leafOf(const Step& step) const {
    if (step.kind != Step::Kind::Effect && step.kind != Step::Kind::PassArguments) return {};
    const Action& action = graph_.procedure.edges[step.where].action;
    const bool isMarker =
        std::holds_alternative<action::Skip>(action) || std::holds_alternative<action::CallMade>(action) ||
        std::holds_alternative<action::EnterLoop>(action) ||
        std::holds_alternative<action::StartBody>(action) || std::holds_alternative<action::Turn>(action);
    return isMarker ? "" : "[" + toString(graph_.program, action) + "]";
  }

  std::string textOf(paths::PathExpression expression) {
    if (const auto known = names_.find(expression); known != names_.end()) return known->second;
    const paths::PathExpressions::Node node = equations_.expressions().at(expression);
    if (node.kind == Operator::Zero) return "0";
    if (node.kind == Operator::One) return {};
    if (node.kind == Operator::Leaf) return leafOf(equations_.step(node.label));
    std::string text = textOf(node.left);
    const auto orOne = [](const std::string& part) { return part.empty() ? "1" : part; };
    if (node.kind == Operator::Sequence) {
      const std::string rest = textOf(node.right);
      text += (text.empty() || rest.empty() ? "" : " ") + rest;
    }
    if (node.kind == Operator::Choice)
      text = fmt::format("({} + {})", orOne(text), orOne(textOf(node.right)));
    if (node.kind == Operator::Star) text = fmt::format("({})*", orOne(text));
    if (text.empty() || (node.kind != Operator::Star && uses_[expression] == 1)) return text;
    const std::string name = fmt::format("e{}", names_.size() + 1);
    definitions_ += fmt::format("  {} = {}\n", name, text);
    return names_[expression] = name;
  }

  const AnnotatedGraph& graph_;
  Equations& equations_;
  std::map<paths::PathExpression, int> uses_;
  std::map<paths::PathExpression, std::string> names_;
  std::string definitions_;
};

} // namespace

std::string pathsOf(const Program& program, ProcedureId procedure) {
  std::deque<AnnotatedGraph> graphs;
  graphs.emplace_back(program, program.procedures[procedure]);
  Equations equations(graphs, {procedure}, false);
  return PathPrinter(graphs.front(), equations).print(equations.returning(0));
}

std::string listingOf(const Program& program, ProcedureId procedure, const Summary& summary) {
  const Procedure& subject = program.procedures[procedure];
  const auto textOf = [&](const Transition& transition) {
    const auto asParameter = [&](Symbol symbol) {
      return symbols::isArgument(symbol) && symbols::indexOf(symbol) < subject.parameters.size()
                 ? std::optional(Term::of(subject.parameters.at(symbols::indexOf(symbol))))
                 : std::nullopt;
    };
    return transition.substitute(asParameter).toString([&](Symbol symbol) {
      return program.variables[symbol].name;
    });
  };
  return fmt::format("{}:\n  returning: {}\n  unfinished: {}\n", subject.name, textOf(summary.returning),
                     textOf(summary.unfinished));
}

} // namespace tickbound::summary
