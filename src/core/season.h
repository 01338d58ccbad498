// The catch of fish that grow through a fishing season of a whole year.
#ifndef RIVERPOP_CORE_SEASON_H_
#define RIVERPOP_CORE_SEASON_H_

#include <cmath>

#include "core/problem.h"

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
  ByCase<int> course;  // by case, from 1
  Numbers fishing, release_mortality;
  Columns mortality;  // natural, and like fishing instantaneous
  int cases = 0;
};

// Writes the number, weight and summed length landed, each [class, case].
inline void land(const Season& season, double* harvested, double* yield,
                 double* length) {
  const Nodes& nodes = season.nodes;
  const std::size_t classes = season.mortality.size;
  for (int which = 0; which < season.cases; ++which) {
    const int* first =
        nodes.first.data + classes * (season.course.at(which) - 1);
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
      *harvested++ = fishing * sums[0];
      *yield++ = fishing * sums[1];
      *length++ = fishing * sums[2];
    }
  }
}

}  // namespace riverpop

#endif  // RIVERPOP_CORE_SEASON_H_
