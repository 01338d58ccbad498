// What a recruit in a lone pool amounts to at each age. Crowding only
// multiplies, so a sum over its life is a power series in the share spared.
#ifndef RIVERPOP_CORE_LONG_RUN_AGES_H_
#define RIVERPOP_CORE_LONG_RUN_AGES_H_

#include <vector>

#include "core/base/problem.h"
#include "core/long-run/eigen.h"
#include "core/long-run/euler-lotka.h"

namespace riverpop {

using Totals = Eigen::Matrix<double, kMeasures, 1>;

// The totals that crowd: eggs, and then biomass.
using Crowd = Eigen::Array2d;
inline Crowd crowd_of(const Totals& totals) {
  return {totals[kEggs], totals[kBiomass]};
}

// A recruit's crowd over its life, and the slope of that on its yearly deaths.
struct Crowding {
  Crowd sum, slope;
};

struct Ages {
  explicit Ages(const Trace& trace) : ratio(trace.ratio), reach(1 / ratio) {
    for (const auto& each : trace.totals) totals.emplace_back(each.data());
    if (trace.settled) return;
    reach = std::min(reach, std::pow(1e-18 / totals.back()[kAbundance],
                                     1.0 / trace.last_age()));
  }

  std::vector<Totals> totals;
  double ratio;  // by which the totals fall each year after the last age
  // The series is exact to rounding for yearly factors under this.
  double reach;

  Totals sum(double spared) const {
    Totals sum = Totals::Zero();
    double alive = 1;
    for (std::size_t age = 0; age + 1 < totals.size(); ++age, alive *= spared)
      sum += alive * totals[age];
    return sum + alive / (1 - ratio * spared) * totals.back();
  }

  // A search asks for this many times, so it takes two ages at a time.
  Crowding crowding(double spared) const {
    const double twice = spared * spared;
    const double stays = 1 / (1 - ratio * spared);
    std::size_t age = totals.size() - 1;
    Crowd sum = crowd_of(totals[age]) * stays;
    Crowd slope = sum * ratio * stays;  // on `spared`
    if (age % 2 == 1) {
      slope = slope * spared + sum;
      sum = sum * spared + crowd_of(totals[--age]);
    }
    for (; age > 0; age -= 2) {
      const Crowd odd = crowd_of(totals[age - 1]);
      slope = slope * twice + (2 * spared * sum + odd);
      sum = sum * twice + (odd * spared + crowd_of(totals[age - 2]));
    }
    return {sum.max(0), -spared * slope};
  }

  // Yearly growth when rare, if each egg gives `hatched` recruits.
  double lambda(double spared, double hatched) const {
    std::vector<double> kept(totals.size(), spared);
    kept.back() *= ratio;
    std::vector<double> eggs;
    eggs.reserve(totals.size());
    for (const Totals& each : totals)
      eggs.push_back(std::max(each[kEggs], 0.0));
    if (hatched == 0) return kept.back();
    return euler_lotka(hatched, kept.data(), eggs.data(),
                       static_cast<int>(eggs.size()));
  }
};

}  // namespace riverpop

#endif  // RIVERPOP_CORE_LONG_RUN_AGES_H_
