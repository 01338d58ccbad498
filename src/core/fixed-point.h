// The fixed point of each row, with its totals and stability.
#ifndef RIVERPOP_CORE_FIXED_POINT_H_
#define RIVERPOP_CORE_FIXED_POINT_H_

#include "core/rows.h"
#include "core/search.h"
#include "core/stability.h"

namespace riverpop {

struct FixedPoints {
  Numbers allowed;           // by species: 1 if it may be present
  Numbers nearby;            // a point to try first; may be empty
  Numbers slopes;            // those there; may be empty
  bool keep_slopes = false;  // of a lone row, as `last_slopes`
  std::vector<double> last_slopes;
  double* found = nullptr;     // [row]
  double* totals = nullptr;    // [total, member, row]
  double* recruits = nullptr;  // wild ones: [member, row]
  double* points = nullptr;    // [unknown, row]
  double* leading = nullptr;   // [modulus and angle, row]; may be null
};

// A thread's own state, reused from row to row.
class PointSolver {
 public:
  PointSolver(const std::vector<Cycle>& cycles, int pools, Team& team)
      : balance_(cycles, pools),
        newton_(balance_),
        search_(balance_, newton_),
        stability_(balance_, team) {}

  void solve(int row, FixedPoints& out) {
    balance_.load(row);
    const Found found =
        is_near(out) ? Found::kPoint : search_.find(out.allowed, point_);
    out.found[row] = static_cast<double>(found);
    if (found != Found::kPoint) return;
    if (out.keep_slopes) out.last_slopes = newton_.slopes_at(point_);
    const auto put = [row](const auto& values, double* to) {
      std::copy_n(values.data(), values.size(), to + values.size() * row);
    };
    put(point_, out.points);
    const std::ptrdiff_t first = std::ptrdiff_t{row} * balance_.members();
    for (int s = 0; s < balance_.species(); ++s)
      balance_.put_totals(s,
                          out.totals + (first + balance_.first(s)) * kTotals);
    for (int k = 0; k < balance_.members(); ++k)
      out.recruits[first + k] = balance_.wild_recruits(k);
    if (out.leading == nullptr) return;
    const Complex value = stability_.leading();
    put(Eigen::Vector2d(std::abs(value), std::arg(value)), out.leading);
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
  std::vector<std::unique_ptr<PointSolver>> solvers(team.size());
  const auto solve = [&](int row, const std::vector<Cycle>& cycles,
                         int thread) {
    std::unique_ptr<PointSolver>& own = solvers[thread];
    if (!own)
      own = std::make_unique<PointSolver>(cycles, problem.pools(), team);
    own->solve(row, out);
  };
  for_each_row(problem, engine, team, solve);
}

}  // namespace riverpop

#endif  // RIVERPOP_CORE_FIXED_POINT_H_
