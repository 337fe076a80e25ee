#include "verification/search/dearest_run.h"

#include "analyzer/support/limits.h"

#include <algorithm>
#include <bit>
#include <random>

namespace tickbound::verification::search {
namespace {

/// Keeps a run that goes on at no cost from taking all the work.
constexpr long mostRunsCutOff = 20;

bool hasReturned(const State& state) {
  return state.frames.size() == 1 && state.frames.front()->block == code::Function::exit;
}

/// The dearest runs mostly take each branch of the code the same way every time, so a run follows a policy
/// that gives each branch a way. New policies from near the start take turns with changes to the dearest run
/// so far.
class Search {
public:
  Search(Solver& solver, const code::Module& module, Start start)
      : solver_(solver), module_(module), start_(std::move(start)),
        machine_(solver, module, start_, [this](State state) { parted_.push_back(std::move(state)); }) {}

  DearestRun run(const Rational& goal) {
    const Budget::Share share(solver_.budget(), limits::execution::allowance);
    follow({}, 0);
    for (std::size_t turn = 1; !waiting_.empty() && hasWorkLeft() && !(best_ && best_->peak >= goal);
         ++turn) {
      const bool explores = turn % 2 == 0;
      auto next = explores ? std::ranges::min_element(waiting_, {},
                                                      [](const auto& item) { return item.first.second; })
                           : waiting_.begin();
      Branch branch = std::move(waiting_.extract(next).mapped());
      follow(std::move(branch.state), explores ? turn : branch.policy);
    }
    return {std::move(best_), machine_.gap()};
  }

private:
  struct Branch {
    State state;
    std::size_t policy;
  };

  [[nodiscard]] bool hasWorkLeft() const {
    return machine_.work() < mostWork_ && !solver_.budget().isSpent();
  }

  bool isPossible(State& state) { return state.path.settle(solver_) == Path::Feasibility::Possible; }

  static bool prefers(std::size_t policy, const State& parted) {
    const Frame& top = *parted.frames.back();
    std::seed_seq seed{policy, std::size_t{top.function}, std::size_t{top.block}, top.next};
    std::uint32_t bits = 0;
    seed.generate(&bits, std::next(&bits));
    return std::popcount(bits) % 2 == static_cast<int>(parted.partingTruth);
  }

  /// Gives false if the run ends without a return. The runs that part from it stay in `parted_`.
  bool finish(State& state, std::size_t policy, long workLimit) {
    // A run that has parted starts its instruction again, and must get past it.
    Stop stop = machine_.run(state, machine_.work() + 1, SIZE_MAX);
    while (stop.kind == Stop::Kind::Paused && machine_.work() < workLimit) {
      const std::size_t first = parted_.size();
      stop = machine_.run(state, workLimit, state.depth + 1);
      if (stop.kind != Stop::Kind::Paused || first == parted_.size() || !prefers(policy, parted_[first]))
        continue;
      if (!isPossible(parted_[first])) {
        parted_.erase(parted_.begin() + static_cast<std::ptrdiff_t>(first));
        continue;
      }
      std::swap(state, parted_[first]);
      stop = machine_.run(state, machine_.work() + 1, SIZE_MAX);
    }
    return stop.kind == Stop::Kind::Ended && hasReturned(state) && state.isCostKnown;
  }

  /// Backtracks until a run returns.
  void follow(State state, std::size_t policy) {
    const long workLimit = machine_.work() + (mostWork_ / mostRunsCutOff);
    std::optional<Rational> peak;
    for (parted_.push_back(std::move(state));
         !peak && !parted_.empty() && hasWorkLeft() && machine_.work() < workLimit;) {
      State current = std::move(parted_.back());
      parted_.pop_back();
      if (!isPossible(current) || !finish(current, policy, workLimit)) continue;
      peak = current.peak;
      if (!best_ || *peak > best_->peak) replay(current.path);
    }
    for (State& other : std::exchange(parted_, {})) {
      const std::pair rank(-peak.value_or(0), other.depth);
      waiting_.emplace(rank, Branch{std::move(other), policy});
    }
  }

  /// Only a run with constants alone counts.
  void replay(const Path& path) {
    Machine machine(solver_, module_, start_, path.choices());
    State state;
    if (machine.run(state, mostWork_, 1).kind != Stop::Kind::Ended || !hasReturned(state) ||
        !state.isCostKnown)
      return;
    Run run{state.peak, machine.witness(state).choices, {}};
    for (const auto& [id, pointee] : machine.pointees()) {
      const auto isFoundNotNull = [&, pointer = pointee.pointer](const results::Choice& choice) {
        return choice.kind == "null" && choice.source == pointer && choice.value.isZero();
      };
      // A pointer that is followed without a test makes no choice, and may have left its list.
      if (pointee.isAccessed && start_.narrowed("null", pointee.pointer).value_or(Range{}).low > 0) return;
      if (pointee.isAccessed || std::ranges::any_of(run.choices, isFoundNotNull))
        run.pointees.push_back(pointee);
    }
    if (!best_ || run.peak > best_->peak) best_ = std::move(run);
  }

  Solver& solver_;
  long mostWork_ = solver_.budget().scaled(limits::execution::mostWork);
  const code::Module& module_;
  Start start_;
  Machine machine_;
  std::vector<State> parted_;
  /// By the negated peak of the run that they parted from, and then by depth.
  std::multimap<std::pair<Rational, std::size_t>, Branch> waiting_;
  std::optional<Run> best_;
};

} // namespace

DearestRun findDearestRun(Solver& solver, const code::Module& module, code::FunctionId function,
                          const Metric& metric, const FixedInputs& inputs, const Rational& goal) {
  return Search(solver, module,
                {function, false, metric, std::bind_front(&FixedInputs::rangeOf, &inputs), true})
      .run(goal);
}

} // namespace tickbound::verification::search
