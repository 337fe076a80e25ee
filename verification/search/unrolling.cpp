#include "verification/search/unrolling.h"
#include "analyzer/support/limits.h"

namespace tickbound::verification::search {
namespace {

class Unrolling {
public:
  Unrolling(Solver& solver, const code::Module& module, const Start& start,
            const std::set<lowering::CheckId>& sought)
      : solver_(solver), module_(module), start_(start), sought_(sought),
        machine_(solver, module, start, [this](State state) { postpone(std::move(state)); }) {}

  Findings run() {
    const Budget::Share share(solver_.budget(), limits::execution::allowance);
    postpone({});
    while (!waiting_.empty() && findings_.witnesses.size() < sought_.size() && machine_.work() < mostWork_ &&
           !solver_.budget().isSpent())
      advance(std::move(waiting_.extract(waiting_.begin()).mapped()));
    noteGap(machine_.gap());
    if (!waiting_.empty())
      noteGap(solver_.budget().isOverdue() ? "the time ran out" : "the runs are too many or too long");
    noteGap(machine_.narrowing());
    return std::move(findings_);
  }

private:
  void postpone(State state) {
    const std::size_t depth = state.depth;
    waiting_.emplace(depth, std::move(state));
  }

  void noteGap(const std::string& reason) {
    if (findings_.gap.empty()) findings_.gap = reason;
  }

  void advance(State state) {
    const Path::Feasibility feasibility = state.path.settle(solver_);
    if (feasibility == Path::Feasibility::Undecided && !solver_.budget().isSpent())
      noteGap("the solver could not decide a condition");
    else if (feasibility == Path::Feasibility::Undecided)
      return postpone({}); // stands for this run among those that are left
    if (feasibility != Path::Feasibility::Possible) return;
    const Stop stop = machine_.run(state, machine_.work() + limits::execution::workPerTurn,
                                   state.depth + limits::execution::decisionsPerTurn);
    if (stop.kind == Stop::Kind::Paused) {
      ++state.depth;
      postpone(std::move(state));
    } else if (stop.kind == Stop::Kind::Failed && sought_.contains(stop.check) &&
               !findings_.witnesses.contains(stop.check)) {
      replay(std::move(state.path), stop.check);
    }
  }

  /// A fresh machine, which has neither unknowns nor the solver's word to go on, must reach the same failure.
  void replay(Path path, lowering::CheckId check) {
    {
      const Budget::Share share(solver_.budget(), limits::execution::shrinking);
      path.shrinkExample(solver_);
    }
    Machine machine(solver_, module_, start_, path.choices());
    State state;
    const Stop stop = machine.run(state, 2 * mostWork_, 1);
    if (stop.kind == Stop::Kind::Failed && stop.check == check)
      findings_.witnesses.emplace(check, machine.witness(state));
    else
      noteGap("a failing run could not be replayed");
  }

  Solver& solver_;
  long mostWork_ = solver_.budget().scaled(limits::execution::mostWork);
  const code::Module& module_;
  const Start& start_;
  const std::set<lowering::CheckId>& sought_;
  Machine machine_;
  /// By depth, and then in the order of their coming.
  std::multimap<std::size_t, State> waiting_;
  Findings findings_;
};

} // namespace

Findings unroll(Solver& solver, const code::Module& module, const Start& start,
                const std::set<lowering::CheckId>& sought) {
  return Unrolling(solver, module, start, sought).run();
}

} // namespace tickbound::verification::search
