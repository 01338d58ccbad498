// The catch of fish that grow through a fishing season of a whole year.
#ifndef RIVERPOP_CORE_SEASON_H_
#define RIVERPOP_CORE_SEASON_H_

#include <cmath>

#include "core/problem.h"
#include "core/team.h"

namespace riverpop {

// Quadrature nodes through the year of each class, for each distinct course of
// growth and limits. Exposures are time since the census, times selectivity.
struct Nodes {
  ByCase<int> first;  // by course, then class; one more marks the end
  const double* time = nullptr;
  const double* legal = nullptr;     // exposure while it may be kept
  const double* released = nullptr;  // exposure while it may not
  const double* share = nullptr;     // the node's weight, times selectivity
  const double* weight = nullptr;
  const double* length = nullptr;
};

struct Season {
  Nodes nodes;
  ByCase<int> course;       // by case, from 1
  Columns legal, released;  // the exposures of a whole year
  Numbers fishing, release_mortality;
  Columns survival,
      mortality;  // natural; mortality and fishing are instantaneous
  int cases = 0;
  // Each [class, case]: survival, and the number, weight and length landed.
  std::array<double*, 4> out{};
};

inline void land_case(const Season& season, int which) {
  const Nodes& nodes = season.nodes;
  const std::size_t classes = season.mortality.size;
  const int* first = nodes.first.data + classes * (season.course.at(which) - 1);
  const double* natural = season.mortality.at(which);
  const double fishing = season.fishing.at(which);
  const double hooking = season.release_mortality.at(which);
  for (std::size_t age = 0; age < classes; ++age) {
    double sums[3] = {0, 0, 0};
    for (int q = first[age]; q < first[age + 1]; ++q) {
      const double exposure = nodes.legal[q] + hooking * nodes.released[q];
      const double hazard = natural[age] * nodes.time[q] + fishing * exposure;
      const double caught = nodes.share[q] * std::exp(-hazard);
      sums[0] += caught;
      sums[1] += caught * nodes.weight[q];
      sums[2] += caught * nodes.length[q];
    }
    const std::size_t cell = age + classes * which;
    const double exposure =
        season.legal.at(which)[age] + hooking * season.released.at(which)[age];
    season.out[0][cell] =
        season.survival.at(which)[age] * std::exp(-fishing * exposure);
    for (int k = 0; k < 3; ++k) season.out[k + 1][cell] = fishing * sums[k];
  }
}

inline void land(const Season& season, Team& team) {
  constexpr int kRun = 128;
  team.run((season.cases + kRun - 1) / kRun,
           [&season](int task, int /*thread*/) {
             const int end = std::min(season.cases, (task + 1) * kRun);
             for (int which = task * kRun; which < end; ++which)
               land_case(season, which);
           });
}

}  // namespace riverpop

#endif  // RIVERPOP_CORE_SEASON_H_
