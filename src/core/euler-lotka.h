// The growth rate of a Leslie matrix, without forming the matrix.
#ifndef RIVERPOP_CORE_EULER_LOTKA_H_
#define RIVERPOP_CORE_EULER_LOTKA_H_

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

namespace riverpop {

struct AgeGrowth {
  double lambda = 0;
  double mean_value = 0;  // over classes 2 and up, at the stable distribution
};

// Solves sum_j l_j F_j lambda^-j = 1, where l_j is survival to class j.
//
// The logarithm of the sum is convex and falls in r = log(lambda), so Newton's
// method climbs to the root without overshooting from any r below it. The
// largest root of a single term is one, and there no term exceeds 1.
inline AgeGrowth euler_lotka(const double* survival, const double* fecundity,
                             const double* value, int classes) {
  constexpr double kNever = -std::numeric_limits<double>::infinity();
  std::vector<double> alive(classes), births(classes);  // logarithms
  double r = kNever;
  for (int j = 0; j < classes; ++j) {
    alive[j] = j == 0 ? 0 : alive[j - 1] + std::log(survival[j - 1]);
    births[j] = alive[j] + std::log(fecundity[j]);
    r = std::max(r, births[j] / (j + 1));
  }
  if (r == kNever) return {};
  for (int iteration = 0; iteration < 200; ++iteration) {
    double sum = 0;
    double by_age = 0;
    for (int j = 0; j < classes; ++j) {
      const double term = std::exp(births[j] - r * (j + 1));
      sum += term;
      by_age += term * (j + 1);
    }
    const double step = std::log(sum) * sum / by_age;
    r += step;
    if (step < 1e-10) break;  // the next would be near 1e-20
  }

  double peak = kNever;
  for (int j = 1; j < classes; ++j) peak = std::max(peak, alive[j] - r * j);
  if (peak == kNever) return {std::exp(r), 0};
  double fish = 0;
  double total = 0;
  for (int j = 1; j < classes; ++j) {
    const double share = std::exp(alive[j] - r * j - peak);
    fish += share;
    total += share * value[j];
  }
  return {std::exp(r), total / fish};
}

// The same for `rows` populations whose classes are stored end to end.
inline std::vector<AgeGrowth> euler_lotka(const double* survival,
                                          const double* fecundity,
                                          const double* value,
                                          const int* classes, int rows) {
  std::vector<AgeGrowth> growth(rows);
  std::size_t first = 0;
  for (int row = 0; row < rows; first += classes[row++]) {
    growth[row] = euler_lotka(survival + first, fecundity + first,
                              value + first, classes[row]);
  }
  return growth;
}

}  // namespace riverpop

#endif  // RIVERPOP_CORE_EULER_LOTKA_H_
