// The year, as R and the code of the long run ask for it.
#ifndef RIVERPOP_CORE_RUNS_SERVICES_H_
#define RIVERPOP_CORE_RUNS_SERVICES_H_

#include "core/shortcuts/reduce.h"
#include "core/year/simulator.h"

namespace riverpop::RIVERPOP_ISA {

class PlainStep final : public Step {
 public:
  PlainStep(const Problem& problem, Team& team)
      : simulator_(problem, no_shapes_, team) {}

  void apply(int row, int first_year, int years, const double* fish,
             double* next) override {
    run(row, first_year, years, fish, 0);
    for (Member& member : simulator_.members()) {
      member.population.copy_state(member.pool, 0, next);
      next += member.species.mesh.bins;
    }
  }

  void visit(int row, int year, const double* fish) override {
    run(row, year, 1, fish, kEveryMeasure);
  }

  double report(int member, int which) const override {
    return lane(simulator_.members()[member].report(which), 0);
  }

  Detail detail(int /*year*/) const { return detail_; }
  static void see(int /*year*/, int /*species*/, const Member* /*members*/,
                  int /*pools*/) {}

 private:
  void run(int row, int first_year, int years, const double* fish,
           Detail detail) {
    detail_ = detail;
    const Block block = Block::of(row, 1);
    const int end = first_year + years;
    simulator_.reset(block);
    for (Member& member : simulator_.members()) {
      member.start_with(fish);
      fish += member.species.mesh.bins;
    }
    simulator_.run_years<Population, false>(block, first_year, end - 1, end,
                                            *this);
  }

  Detail detail_ = 0;
  ShapeTable no_shapes_;
  mutable Simulator simulator_;
};

class PlainFollower final : public Follower {
 public:
  PlainFollower(const Species& species, Team& team)
      : species_(species),
        team_(team),
        space_(species, team),
        tracer_(species, species.mesh.shifts() ? species.mesh.bins + 1 : 1000,
                team) {}

  Trace trace(int row) override { return tracer_.recruit(row); }
  Reduced reduce(int row, bool whole) override {
    return RIVERPOP_ISA::reduce(species_, row, whole, space_, team_);
  }
  void before_year(int row, int pool, const double* value,
                   double* out) override {
    const Mesh& mesh = species_.mesh;
    const double* kept = species_.pools[pool].survivors(row, true);
    space_.load(row);
    const Matrix* growth = space_.growth(pool, kept);
    Vector worth(space_.packs());
    std::copy_n(value, mesh.bins, numbers(worth.data()));
    for (int from = 0; from < mesh.bins; ++from) {
      out[from] =
          kept[from] * (growth == nullptr ? value[mesh.older(from)]
                                          : growth->column_dot(from, worth));
    }
  }

 private:
  const Species& species_;
  Team& team_;
  Space space_;
  Tracer tracer_;
};

inline std::unique_ptr<Step> make_step(const Problem& problem, Team& team) {
  return std::make_unique<PlainStep>(problem, team);
}

inline std::unique_ptr<Follower> make_follower(const Species& species,
                                               Team& team) {
  return std::make_unique<PlainFollower>(species, team);
}

inline void tabulate_fates(const MemberInputs& life, int rows, const Fates& out,
                           Team& team) {
  // Rows with the same gear go together, so that it is set up once.
  const ByCase<int>& gear = life.fisheries.piece_class.index;
  std::vector<int> order(rows);
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](int a, int b) { return gear.at(a) < gear.at(b); });
  constexpr int kRun = 256;
  team.run((rows + kRun - 1) / kRun, [&](int task, int /*thread*/) {
    Fishing fishing(life, static_cast<int>(life.survival.size));
    for (int row = task * kRun; row < std::min(rows, (task + 1) * kRun); ++row)
      fishing.tabulate(order[row], out);
  });
}

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_RUNS_SERVICES_H_
