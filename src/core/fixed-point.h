// The fixed point of each row, with its totals and stability.
#ifndef RIVERPOP_CORE_FIXED_POINT_H_
#define RIVERPOP_CORE_FIXED_POINT_H_

#include "core/rows.h"
#include "core/search.h"
#include "core/stability.h"

namespace riverpop {

struct FixedPoints {
  Numbers allowed;          // by species: 1 if it may be present
  Numbers nearby;           // a point to try first; may be empty
  Numbers slopes;           // those there; may be empty
  double* found = nullptr;  // [row]
  TotalsOut totals;
  double* recruits = nullptr;  // wild ones: [member, row]
  // Of the leading eigenvalue, by row; may be null.
  double* modulus = nullptr;
  double* angle = nullptr;
  // For a lone row, what a search nearby needs; may be null.
  double* point = nullptr;
  std::vector<double> point_slopes;
};

// A thread's own state, reused from row to row.
class PointSolver {
 public:
  PointSolver(const std::vector<Cycle>& cycles, int pools, Team& team)
      : balance_(cycles, pools),
        newton_(balance_),
        search_(balance_, newton_, team),
        stability_(balance_, team) {}

  void solve(int row, FixedPoints& out) {
    balance_.load(row);
    const Found found =
        is_near(out) ? Found::kPoint : search_.find(out.allowed, point_);
    out.found[row] = static_cast<double>(found);
    if (found != Found::kPoint) return;
    const std::ptrdiff_t first = std::ptrdiff_t{row} * balance_.members();
    for (int k = 0; k < balance_.members(); ++k) {
      out.totals.put(first + k, balance_.totals(k));
      out.recruits[first + k] = balance_.wild_recruits(k);
    }
    if (out.point != nullptr) {
      std::copy_n(point_.data(), point_.size(), out.point);
      out.point_slopes = newton_.slopes_at(point_);
    }
    if (out.modulus == nullptr) return;
    const Complex value = stability_.leading();
    out.modulus[row] = std::abs(value);
    out.angle[row] = std::abs(std::arg(value));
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
