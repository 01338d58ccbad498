// Follows single fish, uncrowded, to learn the totals of a cohort at each age.
#ifndef RIVERPOP_CORE_LANES_TRACE_H_
#define RIVERPOP_CORE_LANES_TRACE_H_

#include "core/lanes/direct.h"

namespace riverpop::RIVERPOP_ISA {

using Totals = std::array<double, kMeasures>;

// What remains of one fish in each pool, by years since it entered. Old cohorts
// converge to one shape, so after the last age the totals just fall by `ratio`.
struct Trace {
  std::vector<std::vector<Totals>> pools;
  double ratio = 0;

  int last_age() const { return static_cast<int>(pools[0].size()) - 1; }
};

// A trace for each natal pool, or just one that serves every pool.
using Traces = std::vector<Trace>;

struct Shapes {
  Traces recruit, founder;
  // If harvest `opens` late: the same for fish that enter from then on, and for
  // those `carried` over, recruits by their age then and last the founders.
  int opens = 0;
  Traces later_recruit, later_founder;
  std::vector<Traces> carried;
};

class Tracer {
 public:
  Tracer(const Species& species, int years, Team& team)
      : species_(traced(species)),
        fish_(species_, team),
        pools_(species_.count_pools()),
        years_(years),
        passages_(pools_, {all(1), Pack{}}) {}

  Shapes shapes(int row) {
    const Life& life = species_.pools[0];
    const double opens = life.harvest_start.at(row);
    Shapes out;
    load_moves(species_, Block::of(row, 1), 0, moves_);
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
                   static_cast<double>(out.founder[0].last_age())))]);
    for (std::size_t first = 0; first < carried.size(); first += kLanes) {
      const int lanes = static_cast<int>(
          std::min<std::size_t>(kLanes, carried.size() - first));
      fish_.reset(Block::of(row, lanes));
      for (int i = 0; i < lanes; ++i) fish_.set_state(i, carried[first + i]);
      for (Trace& trace : follow(lanes, out.opens, years_ - out.opens, nullptr))
        out.carried.push_back({std::move(trace)});
    }
    return out;
  }

 private:
  // Shapes by age alone need only the first pool, and no moves.
  static Species traced(Species species) {
    if (species.method == Method::kCohort) {
      species.pools.resize(1);
      species.links.clear();
    }
    return species;
  }

  // A recruit and a founder for each natal pool, under the rates of `year`.
  void enter(int row, int year, int ages, Traces& recruit, Traces& founder,
             std::vector<std::vector<Vector>>* states) {
    for (int first = 0; first < pools_; first += kLanes / 2) {
      const int count = std::min(kLanes / 2, pools_ - first);
      fish_.reset(Block::of(row, 2 * count));
      for (int i = 0; i < count; ++i) {
        const Life& life = species_.pools[first + i];
        fish_.add(first + i, i, 1, life.recruit.at(row));
        fish_.add(first + i, count + i, 1, life.start.at(row));
      }
      Traces traces = follow(2 * count, year, ages, states);
      for (int i = 0; i < 2 * count; ++i)
        (i < count ? recruit : founder).push_back(std::move(traces[i]));
    }
    // Natal pools are summed side by side, so their traces must be as long.
    for (Traces* traces : {&recruit, &founder}) even_up(*traces);
  }

  static void even_up(Traces& traces) {
    int last = 0;
    for (const Trace& trace : traces) last = std::max(last, trace.last_age());
    for (Trace& trace : traces) {
      for (std::vector<Totals>& by_age : trace.pools) {
        while (static_cast<int>(by_age.size()) <= last) {
          Totals next = by_age.back();
          for (double& value : next) value = small_to_zero(value * trace.ratio);
          by_age.push_back(next);
        }
      }
    }
  }

  static double small_to_zero(double x) { return x < kNegligible ? 0 : x; }

  // Runs the lanes until each has settled on one shape, or for `ages` years.
  Traces follow(int lanes, int year, int ages,
                std::vector<std::vector<Vector>>* states) {
    Traces traces(lanes, {std::vector<std::vector<Totals>>(pools_), 0});
    std::vector<Vector> before(lanes);
    std::vector<bool> settled(lanes);
    if (states != nullptr) states->resize(lanes);
    std::vector<Census> censuses(pools_);
    for (int age = 0, left = lanes; age <= ages && left > 0; ++age) {
      if (age > 0) fish_.advance(year, passages_.data(), moves_);
      for (int pool = 0; pool < pools_; ++pool)
        fish_.count(pool, year, kEveryMeasure, censuses[pool]);
      for (int i = 0; i < lanes; ++i) {
        if (settled[i]) continue;
        read_state(i);
        if (age > 0 && repeats(traces[i], before[i], censuses, i)) {
          settled[i] = true;
          --left;
          continue;
        }
        for (int pool = 0; pool < pools_; ++pool) {
          Totals& totals = traces[i].pools[pool].emplace_back();
          for (int m = 0; m < kMeasures; ++m)
            totals[m] = small_to_zero(lane(censuses[pool][m], i));
        }
        if (states != nullptr) (*states)[i].push_back(state_);
        before[i].swap(state_);
      }
    }
    return traces;
  }

  void read_state(int i) {
    const std::size_t packs = packs_for(species_.mesh.bins);
    state_.resize(packs * pools_);
    for (int pool = 0; pool < pools_; ++pool)
      fish_.copy_state(pool, i, numbers(&state_[pool * packs]));
  }

  // Whether this year's state and totals are last year's times one ratio.
  bool repeats(Trace& trace, const Vector& before,
               const std::vector<Census>& censuses, int i) const {
    constexpr double kTolerance = 2e-13;
    Pack now = all(0);
    Pack then = all(0);
    for (std::size_t p = 0; p < state_.size(); ++p) {
      now = now + state_[p];
      then = then + before[p];
    }
    const double fish = total(now);
    const double ratio = trace.ratio = fish > 0 ? fish / total(then) : 0;
    for (int pool = 0; pool < pools_; ++pool) {
      for (int m = 0; m < kEscaped; ++m) {
        const double value = small_to_zero(lane(censuses[pool][m], i));
        const double gap = value - ratio * trace.pools[pool].back()[m];
        if (std::abs(gap) > kTolerance * value + kNegligible) return false;
      }
    }
    double gap = 0;
    for (std::size_t z = 0; z < state_.size() * kLanes; ++z) {
      gap += std::abs(numbers(state_.data())[z] -
                      ratio * numbers(before.data())[z]);
    }
    return gap <= kTolerance * fish;
  }

  Species species_;
  DirectPopulation fish_;
  int pools_, years_;
  std::vector<Passage> passages_;
  Moves moves_;
  Vector state_;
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

#endif  // RIVERPOP_CORE_LANES_TRACE_H_
