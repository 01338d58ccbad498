// What a recruit in a lone pool amounts to at each age. Crowding only
// multiplies, so a sum over its life is a power series in the share spared.
#ifndef RIVERPOP_CORE_AGES_H_
#define RIVERPOP_CORE_AGES_H_

#include <limits>
#include <vector>

#include "core/eigen.h"
#include "core/euler-lotka.h"
#include "core/problem.h"
#include "core/team.h"

namespace riverpop {

// The measures, and one more: the summed length of the fish landed.
constexpr int kLandedLength = kMeasures;
constexpr int kTotals = kMeasures + 1;
using Totals = Eigen::Matrix<double, kTotals, 1>;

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
  std::vector<Totals> totals;
  double ratio = 0;  // by which the totals fall each year after the last age
  // The series is exact to rounding for yearly factors under this.
  double reach = std::numeric_limits<double>::infinity();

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

// For classes that are ages. `each` has a row of totals for a fish of each.
inline Ages ages_of_classes(const MatrixXd& each) {
  Ages ages;
  double alive = 1;
  for (Eigen::Index age = 0; age < each.rows() && alive > 0; ++age) {
    ages.totals.emplace_back(alive * each.row(age).transpose());
    ages.ratio = each(age, kSurvivors);
    alive *= ages.ratio;
  }
  return ages;
}

// For lengths: follows `fish` through yearly `step`s until their shape holds.
inline Ages trace_ages(const MatrixXd& each,
                       const Eigen::Ref<const MatrixXd>& step, VectorXd fish,
                       Team& team) {
  Ages ages;
  const double first = fish.norm();
  VectorXd next(fish.size());
  for (int age = 1;; ++age, fish.swap(next)) {
    if (age % 16 == 0) team.checkpoint();
    ages.totals.emplace_back(each.transpose() * fish);
    next.noalias() = step * fish;
    const double left = next.norm() / first;
    ages.ratio = std::max(next.dot(fish) / fish.squaredNorm(), 0.0);
    const double gap = (next - ages.ratio * fish).norm() / first;
    const bool settled = gap <= 1e-13 * left;
    if (!settled && age < 1000 && left > 1e-100) continue;
    ages.reach = 1 / ages.ratio;
    if (!settled)
      ages.reach = std::min(ages.reach, std::pow(1e-18 / gap, 1.0 / age));
    return ages;
  }
}

}  // namespace riverpop

#endif  // RIVERPOP_CORE_AGES_H_
