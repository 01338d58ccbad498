// Follows single fish, uncrowded, to learn the totals of a cohort at each age.
#ifndef RIVERPOP_CORE_SHORTCUTS_TRACE_H_
#define RIVERPOP_CORE_SHORTCUTS_TRACE_H_

#include "core/year/classes.h"

namespace riverpop::RIVERPOP_ISA {

using Totals = std::array<double, kMeasures>;

struct Shapes {
  Trace recruit, founder;
  // If harvest `opens` late: the same for fish that enter from then on, and for
  // those `carried` over, recruits by their age then and last the founders.
  int opens = 0;
  Trace later_recruit, later_founder;
  std::vector<Trace> carried;
};

// Shapes by age need only the first pool, and no moves.
class Tracer {
 public:
  Tracer(const Species& species, int years, Team& team)
      : species_(first_pool(species)), fish_(species_, team), years_(years) {}

  Trace recruit(int row) {
    fish_.reset(Block::of(row, 1));
    fish_.add(0, 0, 1, species_.pools[0].recruit.at(row));
    return std::move(follow(1, 0, years_, nullptr)[0]);
  }

  Shapes shapes(int row) {
    const MemberInputs& life = species_.pools[0];
    const double opens = life.harvest_start.at(row);
    Shapes out;
    if (life.kept.data == nullptr || opens == 0 || opens > years_) {
      enter(row, 0, years_, out.recruit, out.founder, nullptr);
      return out;
    }
    out.opens = static_cast<int>(opens);
    std::vector<std::vector<Vector>> states;  // by lane and age
    enter(row, 0, out.opens, out.recruit, out.founder, &states);
    enter(row, out.opens, years_ - out.opens, out.later_recruit,
          out.later_founder, nullptr);
    std::vector<Vector>& carried = states[0];
    carried.push_back(states[1][static_cast<std::size_t>(
        std::clamp(opens - life.arrival.at(row), 0.0,
                   static_cast<double>(out.founder.last_age())))]);
    for (std::size_t first = 0; first < carried.size(); first += kLanes) {
      const int lanes = static_cast<int>(
          std::min<std::size_t>(kLanes, carried.size() - first));
      fish_.reset(Block::of(row, lanes));
      for (int i = 0; i < lanes; ++i)
        fish_.set_state(0, i, numbers(carried[first + i].data()));
      for (Trace& trace : follow(lanes, out.opens, years_ - out.opens, nullptr))
        out.carried.push_back(std::move(trace));
    }
    return out;
  }

 private:
  static Species first_pool(Species species) {
    species.pools.resize(1);
    species.pools[0].sizes.clear();
    species.links.clear();
    return species;
  }

  // A recruit and a founder, under the rates of `year`.
  void enter(int row, int year, int ages, Trace& recruit, Trace& founder,
             std::vector<std::vector<Vector>>* states) {
    fish_.reset(Block::of(row, 2));
    fish_.add(0, 0, 1, species_.pools[0].recruit.at(row));
    fish_.add(0, 1, 1, species_.pools[0].start.at(row));
    std::vector<Trace> traces = follow(2, year, ages, states);
    recruit = std::move(traces[0]);
    founder = std::move(traces[1]);
  }

  // Runs the lanes until each has settled on one shape, or for `ages` years.
  std::vector<Trace> follow(int lanes, int year, int ages,
                            std::vector<std::vector<Vector>>* states) {
    const Passage untouched = {all(1), Pack{}, Pack{}, Pack{}};
    std::vector<Trace> traces(lanes);
    std::vector<Vector> before(lanes);
    if (states != nullptr) states->resize(lanes);
    for (int age = 0, left = lanes; age <= ages && left > 0; ++age) {
      if (age > 0) fish_.advance(year, &untouched, {});
      fish_.count(0, year, kEveryMeasure, census_);
      for (int i = 0; i < lanes; ++i) {
        if (traces[i].settled) continue;
        fish_.copy_stored(0, i, state_);
        Totals totals{};
        for (int m = 0; m < kMeasures; ++m) {
          const double value = lane(census_[m], i);
          totals[m] = value < kNegligible ? 0 : value;
        }
        if (age > 0 && repeats(traces[i], before[i], totals)) {
          traces[i].settled = true;
          --left;
          continue;
        }
        traces[i].totals.push_back(totals);
        if (states != nullptr) (*states)[i].push_back(state_);
        before[i].swap(state_);
      }
    }
    return traces;
  }

  // Whether this year's state and totals are last year's times one ratio.
  bool repeats(Trace& trace, const Vector& before, const Totals& totals) const {
    constexpr double kTolerance = 2e-13;
    const double fish = distance(state_, 0, state_);
    const double ratio = trace.ratio =
        fish > 0 ? fish / distance(before, 0, before) : 0;
    for (int m = 0; m < kEscaped; ++m) {
      const double gap = totals[m] - ratio * trace.totals.back()[m];
      if (std::abs(gap) > kTolerance * totals[m] + kNegligible) return false;
    }
    return distance(state_, ratio, before) <= kTolerance * fish;
  }

  // The sum of |a - times * b|.
  static double distance(const Vector& a, double times, const Vector& b) {
    Pack sum = all(0);
    for (std::size_t p = 0; p < a.size(); ++p) {
      const Pack gap = a[p] - all(times) * b[p];
      store(sum, sum + if_under(gap, all(0), all(0) - gap, gap));
    }
    return total(sum);
  }

  Census census_;
  Species species_;
  ClassPopulation fish_;
  Vector state_;
  int years_;
};

// The shapes of every species that uses a reduction: [species][shape - 1].
using ShapeTable = std::vector<std::vector<Shapes>>;

inline ShapeTable trace_all_shapes(const Problem& problem, Team& team) {
  struct Task {
    int species, row;
  };
  const int count = static_cast<int>(problem.species.size());
  ShapeTable table(count);
  std::vector<Task> tasks;
  for (int s = 0; s < count; ++s) {
    if (!problem.species[s].by_cohort()) continue;
    const ByCase<int>& shape = problem.species[s].shape;
    table[s].resize(*std::max_element(shape.data, shape.data + shape.size));
    std::vector<bool> seen(table[s].size());
    for (int row = 0; row < static_cast<int>(shape.size); ++row) {
      if (!seen[shape.at(row) - 1]) tasks.push_back({s, row});
      seen[shape.at(row) - 1] = true;
    }
  }
  // A thread keeps its tracer, and so its kernel, while the species is the
  // same.
  std::vector<std::unique_ptr<Tracer>> tracers(team.size());
  std::vector<int> tracing(team.size(), -1);
  team.run(static_cast<int>(tasks.size()), [&](int number, int thread) {
    const Task& task = tasks[number];
    const Species& species = problem.species[task.species];
    if (tracing[thread] != task.species) {
      tracers[thread] = std::make_unique<Tracer>(species, problem.years, team);
      tracing[thread] = task.species;
    }
    table[task.species][species.shape.at(task.row) - 1] =
        tracers[thread]->shapes(task.row);
  });
  return table;
}

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_SHORTCUTS_TRACE_H_
