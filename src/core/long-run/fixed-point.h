// The fixed point of each row, with its reports and stability: from the plain
// step, or where R allows it, by the shortcut of balance/.
#ifndef RIVERPOP_CORE_LONG_RUN_FIXED_POINT_H_
#define RIVERPOP_CORE_LONG_RUN_FIXED_POINT_H_

#include "core/long-run/balance/search.h"
#include "core/long-run/balance/stability.h"
#include "core/long-run/rows.h"
#include "core/long-run/settle.h"

namespace riverpop {

struct FixedPoints {
  bool by_balance = false;
  Numbers allowed;          // by species: 1 if it may be present
  Numbers period;           // by row: the years after which management repeats
  Numbers nearby;           // a point of the balance to try first; may be empty
  Numbers slopes;           // those there; may be empty
  std::vector<int> wanted;  // reports
  double* outcome = nullptr;     // [row]
  std::vector<double*> reports;  // each [member, row]
  // The rest may be null or empty. Of the leading eigenvalue, by row:
  double* modulus = nullptr;
  double* angle = nullptr;
  double* depleted = nullptr;   // the biomass that a remnant tends to
  std::vector<double*> states;  // by member [class, row]
  // For a lone row, what a search nearby needs.
  double* point = nullptr;
  std::vector<double> point_slopes;

  void put_leading(int row, const Complex& value) const {
    modulus[row] = std::abs(value);
    angle[row] = std::abs(std::arg(value));
  }
  void put_state(int row, int member, const VectorXd& fish) const {
    std::copy_n(fish.data(), fish.size(), states[member] + fish.size() * row);
  }
};

inline void settle_row(const Problem& problem, Settler& settler, int row,
                       const FixedPoints& out) {
  bool responds = false;
  for (const Species& species : problem.species) {
    for (const MemberInputs& life : species.pools)
      responds = responds || !life.fisheries.each.empty();
  }
  const auto point = settler.find(
      row, out.allowed, static_cast<int>(out.period.at(row)), responds);
  out.outcome[row] =
      static_cast<double>(point ? Outcome::kPoint : Outcome::kUnlimited);
  if (!point) return;
  const std::ptrdiff_t first = std::ptrdiff_t{row} * problem.members();
  const Step& step = settler.visit(*point);
  for (int k = 0, from = 0; k < problem.members(); ++k) {
    for (std::size_t i = 0; i < out.wanted.size(); ++i)
      out.reports[i][first + k] = step.report(k, out.wanted[i]);
    const int bins = problem.species[k / problem.pools()].mesh.bins;
    if (!out.states.empty()) out.put_state(row, k, point->segment(from, bins));
    from += bins;
  }
  if (out.modulus != nullptr) out.put_leading(row, settler.leading(*point));
  if (out.depleted == nullptr) return;
  settler.visit(settler.from_depleted(*point).value_or(*point));
  for (int k = 0; k < problem.members(); ++k)
    out.depleted[first + k] = step.report(k, kAbundance);
}

// A thread's own state, reused from row to row.
class BalanceSolver {
 public:
  BalanceSolver(const std::vector<LifeSums>& sums, int pools, Team& team)
      : balance_(sums, pools),
        newton_(balance_),
        search_(balance_, newton_, team),
        stability_(balance_, team) {}

  Outcome solve(int row, FixedPoints& out) {
    balance_.load(row);
    const Outcome outcome =
        is_near(out) ? Outcome::kPoint : search_.find(out.allowed, point_);
    if (outcome != Outcome::kPoint) return outcome;
    const std::ptrdiff_t first = std::ptrdiff_t{row} * balance_.members();
    for (int k = 0; k < balance_.members(); ++k) {
      const std::array<double, kReports> reports = balance_.reports(k);
      for (std::size_t i = 0; i < out.wanted.size(); ++i)
        out.reports[i][first + k] = reports[out.wanted[i]];
      if (!out.states.empty()) out.put_state(row, k, balance_.fish(k));
    }
    if (out.point != nullptr) {
      std::copy_n(point_.data(), point_.size(), out.point);
      out.point_slopes = newton_.slopes_at(point_);
    }
    if (out.modulus != nullptr) out.put_leading(row, stability_.leading());
    return outcome;
  }

 private:
  bool is_near(const FixedPoints& out) {
    if (!out.nearby.any()) return false;
    point_ = Eigen::Map<const VectorXd>(
        out.nearby.data, static_cast<Eigen::Index>(out.nearby.size));
    return newton_.adjust(point_, out.slopes) || newton_.refine(point_, 0);
  }

  Balance balance_;
  Newton newton_;
  Search search_;
  Stability stability_;
  VectorXd point_;
};

inline void fixed_points(const Problem& problem, const Engine& engine,
                         FixedPoints& out, Team& team) {
  if (!out.by_balance) {
    std::vector<std::optional<Settler>> settlers(team.size());
    return team.run(problem.rows, [&](int row, int thread) {
      std::optional<Settler>& own = settlers[thread];
      if (!own) own.emplace(problem, engine, team, out.modulus != nullptr);
      settle_row(problem, *own, row, out);
    });
  }
  std::vector<std::unique_ptr<BalanceSolver>> solvers(team.size());
  const auto solve = [&](int row, const std::vector<LifeSums>& sums,
                         int thread) {
    std::unique_ptr<BalanceSolver>& own = solvers[thread];
    if (!own)
      own = std::make_unique<BalanceSolver>(sums, problem.pools(), team);
    out.outcome[row] = static_cast<double>(own->solve(row, out));
  };
  for_each_row(problem, engine, team, solve);
}

}  // namespace riverpop

#endif  // RIVERPOP_CORE_LONG_RUN_FIXED_POINT_H_
