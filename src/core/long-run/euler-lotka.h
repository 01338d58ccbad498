// The growth rate of an age-structured population, without forming a matrix.
#ifndef RIVERPOP_CORE_LONG_RUN_EULER_LOTKA_H_
#define RIVERPOP_CORE_LONG_RUN_EULER_LOTKA_H_

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

namespace riverpop {

// Solves sum_a l_a m_a lambda^-a = 1, where l_a is survival from egg to age a.
// The last age keeps its survivors, so its term is a geometric series.
//
// The logarithm of the sum is convex and falls in r = log(lambda), so Newton's
// method climbs to the root without overshooting from any r below it. The
// largest root of a single term is one, and there no term exceeds 1.
inline double euler_lotka(double age0_survival, const double* survival,
                          const double* eggs, int ages) {
  constexpr double kNever = -std::numeric_limits<double>::infinity();
  std::vector<double> births;  // logarithms
  double alive = std::log(age0_survival);
  double r = kNever;
  for (int a = 0; a < ages && alive > kNever; ++a) {
    births.push_back(alive + std::log(eggs[a]));
    r = std::max(r, births[a] / (a + 1));
    alive += std::log(survival[a]);
  }
  const double stay = alive > kNever ? survival[ages - 1] : 0;
  if (r == kNever) return stay;
  r = std::max(r, std::log(stay) + 1e-14);
  const int last = static_cast<int>(births.size()) - 1;
  for (int iteration = 0; iteration < 200; ++iteration) {
    const double later = stay > 0 ? 1 / std::expm1(r - std::log(stay)) : 0;
    double sum = 0;
    double by_age = 0;
    for (int a = 0; a <= last; ++a) {
      const double more = a == last ? later : 0;
      const double term = std::exp(births[a] - r * (a + 1)) * (1 + more);
      sum += term;
      by_age += term * (a + 1 + more);
    }
    const double excess = std::max(std::log(sum), 0.0);
    r += excess * sum / by_age;
    if (excess < 1e-10) break;  // the next would be near 1e-20
  }
  return std::exp(r);
}

}  // namespace riverpop

#endif  // RIVERPOP_CORE_LONG_RUN_EULER_LOTKA_H_
