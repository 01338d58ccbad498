// Shares the rows of a question about the long run among threads.
#ifndef RIVERPOP_CORE_LONG_RUN_ROWS_H_
#define RIVERPOP_CORE_LONG_RUN_ROWS_H_

#include "core/long-run/life-sums.h"

namespace riverpop {

// Where totals are written: for each, [member, row].
struct TotalsOut {
  std::vector<double*> columns;

  void put(std::ptrdiff_t cell, const Totals& totals) const {
    for (int k = 0; k < kMeasures; ++k) columns[k][cell] = totals[k];
  }
};

// Calls work(row, sums, thread) for every row, with each species' sums
// loaded.
inline void for_each_row(
    const Problem& problem, const Engine& engine, Team& team,
    const std::function<void(int, const std::vector<LifeSums>&, int)>& work) {
  const int run = std::clamp(problem.rows / (16 * team.size()), 1, 256);
  std::vector<std::vector<LifeSums>> sums(team.size());
  team.run((problem.rows + run - 1) / run, [&](int task, int thread) {
    std::vector<LifeSums>& own = sums[thread];
    for (std::size_t s = own.size(); s < problem.species.size(); ++s)
      own.emplace_back(problem.species[s], engine, team);
    for (int row = task * run; row < std::min(problem.rows, (task + 1) * run);
         ++row) {
      for (LifeSums& each : own) each.load(row);
      work(row, own, thread);
    }
  });
}

}  // namespace riverpop

#endif  // RIVERPOP_CORE_LONG_RUN_ROWS_H_
