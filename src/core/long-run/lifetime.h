// What one recruit does in its life, and how a rare population grows.
#ifndef RIVERPOP_CORE_LONG_RUN_LIFETIME_H_
#define RIVERPOP_CORE_LONG_RUN_LIFETIME_H_

#include "core/long-run/rows.h"

namespace riverpop {

// Outputs that are null or empty are not computed.
struct Lifetimes {
  // Recruits a year whose biomass crowds their own survival. Zero for none.
  Numbers crowd;
  // Over the river, for a recruit of each member. Eggs are times fertility.
  TotalsOut each;
  double* lambda = nullptr;  // [species, row]
  double* r0 = nullptr;      // [species, row]
  // With `lambda`: for one fish of the stable population. With several pools, a
  // recruit's lifetime stands in.
  TotalsOut stable;
  // With one pool, by species, [class, row]: the stable population if that is
  // asked for, and otherwise one recruit's lifetime.
  std::vector<double*> states;
  // For one row, by species: fish alive and recruits bred at each age, in turn.
  std::vector<std::vector<double>> schedules;
};

// The share that the biomass of `recruits` a year spares, by bisection.
inline double own_crowding(const LifeSums& sums, double effect,
                           double recruits) {
  double ends[2] = {0, 1};
  for (int step = 0; step < 55 && effect * recruits > 0; ++step) {
    const VectorXd spared = VectorXd::Constant(1, (ends[0] + ends[1]) / 2);
    const MatrixXd state =
        sums.lifetime(spared, VectorXd::Constant(1, recruits));
    const double pressure = effect * sums.total(state, kBiomass)[0];
    ends[spared[0] > std::exp(-pressure) ? 1 : 0] = spared[0];
  }
  return ends[1];
}

// Follows one recruit, shared among pools as in the long run, until it has
// faded, and so have its descendants' claims on the stable population.
inline std::vector<double> schedule(const LifeSums& sums, const VectorXd& ones,
                                    double lambda) {
  VectorXd natal = ones / ones.sum();
  if (ones.size() > 1) {
    const MatrixXd offspring = sums.next_generation(ones, sums.hatch());
    for (int step = 0; step < 2000 && (offspring * natal).sum() > 0; ++step)
      natal = (natal + offspring * natal / (offspring * natal).sum()) / 2;
  }
  const VectorXd hatched = sums.hatch();
  MatrixXd state = sums.entering(natal);
  std::vector<double> out;
  double faded = 1e-13;
  for (int age = 1; age <= 5000; ++age, state = sums.advance(state)) {
    faded *= lambda > 1e-12 ? std::min(lambda, 1.0) : 1;
    if (age > 1 && state.norm() < std::max(faded, 1e-140)) break;
    out.push_back(std::max(sums.total(state, kAbundance).sum(), 0.0));
    out.push_back(std::max(sums.total(state, kEggs).dot(hatched), 0.0));
  }
  return out;
}

// One species of one row. `cell` counts through species, and then rows.
inline void put_lifetimes(const LifeSums& sums, int s, int row,
                          std::ptrdiff_t cell, Lifetimes& out) {
  const int pools = sums.pools();
  const VectorXd ones = VectorXd::Ones(pools);
  const double spared = own_crowding(sums, sums.life(0).on_survival[s].at(row),
                                     out.crowd.at(row));
  double lambda = 0;
  if (out.r0 != nullptr) out.r0[cell] = sums.r0(ones, sums.hatch());
  if (out.lambda != nullptr)
    lambda = out.lambda[cell] = sums.lambda(ones, sums.hatch());
  for (int pool = 0; pool < pools; ++pool) {
    MatrixXd state = sums.lifetime(ones * spared, VectorXd::Unit(pools, pool));
    Totals totals = sums.totals(state);
    totals[kEggs] = sums.total(state, kEggs)
                        .cwiseMax(0)
                        .dot(sums.each_pool(&MemberInputs::fertility));
    if (!(totals[kAbundance] > 0)) totals[kAbundance] = kOverflow;
    out.each.put(pool + pools * cell, totals);
    if (out.lambda != nullptr) {
      if (pools == 1) state = sums.stable(lambda);
      state /= sums.total(state, kAbundance).sum();
      out.stable.put(pool + pools * cell, sums.totals(state));
    }
    if (out.states.empty()) continue;
    const VectorXd fish = sums.by_class(state.col(0));
    std::copy_n(fish.data(), fish.size(), out.states[s] + fish.size() * row);
  }
  if (!out.schedules.empty()) out.schedules[s] = schedule(sums, ones, lambda);
}

inline void lifetimes(const Problem& problem, const Engine& engine,
                      Lifetimes& out, Team& team) {
  const auto count = static_cast<int>(problem.species.size());
  const auto follow = [&](int row, const std::vector<LifeSums>& sums,
                          int /*thread*/) {
    for (int s = 0; s < count; ++s)
      put_lifetimes(sums[s], s, row, s + std::ptrdiff_t{count} * row, out);
  };
  for_each_row(problem, engine, team, follow);
}

}  // namespace riverpop

#endif  // RIVERPOP_CORE_LONG_RUN_LIFETIME_H_
