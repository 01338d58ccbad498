// Real polynomials, as coefficients from the constant up. They matter only on
// the unit disc, where their size is about 1 or more, so tiny terms are
// dropped.
#ifndef RIVERPOP_CORE_LONG_RUN_BALANCE_POLYNOMIAL_H_
#define RIVERPOP_CORE_LONG_RUN_BALANCE_POLYNOMIAL_H_

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <optional>
#include <vector>

#include "core/long-run/eigen.h"

namespace riverpop {

using Complex = std::complex<double>;
using Polynomial = std::vector<double>;

constexpr double kTinyTerm = 1e-15;

inline void trim(Polynomial& p, double least = kTinyTerm) {
  while (!p.empty() && std::abs(p.back()) < least) p.pop_back();
}

// Determinants by expansion in minors, as elimination would have to divide.
class Determinant {
 public:
  static constexpr int kMostRows = 8;

  // `entries` run along each row in turn.
  const Polynomial& of(const std::vector<Polynomial>& entries, int size) {
    const unsigned all = (1U << size) - 1;
    if (minors_.size() <= all) minors_.resize(all + 1);
    for (int column = 0; column < size; ++column)
      minors_[1U << column] = entries[column];
    for (unsigned columns = 3; columns <= all; ++columns) {
      const int row = __builtin_popcount(columns) - 1;
      if (row == 0) continue;
      minors_[columns].clear();
      double sign = 1;
      for (int column = size - 1; column >= 0; --column) {
        if ((columns >> column & 1) == 0) continue;
        add_product(sign, entries[row * size + column],
                    minors_[columns ^ 1U << column], minors_[columns]);
        sign = -sign;
      }
      trim(minors_[columns]);
    }
    return minors_[all];
  }

 private:
  // Takes four terms of `a` at a time, each with as many of `b` as can matter.
  void add_product(double sign, const Polynomial& a, const Polynomial& b,
                   Polynomial& sum) {
    if (a.empty() || b.empty()) return;
    sum.resize(std::max(sum.size(), a.size() + b.size() + 7));
    padded_.assign(b.size() + 7, 0);
    std::copy(b.begin(), b.end(), padded_.begin() + 3);
    ceiling_.resize(b.size());  // the largest term from each on
    double most = 0;
    for (std::size_t j = b.size(); j-- > 0;)
      ceiling_[j] = most = std::max(most, std::abs(b[j]));
    std::size_t end = b.size();
    for (std::size_t i = 0; i < a.size(); i += 4) {
      std::array<double, 4> times{};
      double largest = 0;
      for (std::size_t k = 0; k < 4 && i + k < a.size(); ++k) {
        times[k] = sign * a[i + k];
        largest = std::max(largest, std::abs(times[k]));
      }
      while (end < b.size() && largest * ceiling_[end] >= kTinyTerm) ++end;
      while (end > 0 && largest * ceiling_[end - 1] < kTinyTerm) --end;
      using Pair = Eigen::Map<const Eigen::Array2d>;
      const double* from = padded_.data();
      double* to = &sum[i];
      for (std::size_t j = 0; j < end + 3; j += 2) {
        Eigen::Map<Eigen::Array2d>(to + j) +=
            (times[0] * Pair(from + j + 3) + times[1] * Pair(from + j + 2)) +
            (times[2] * Pair(from + j + 1) + times[3] * Pair(from + j));
      }
    }
  }

  std::vector<Polynomial> minors_;  // by the set of their columns
  Polynomial padded_, ceiling_;
};

// Finds roots and divides them out, until Schur and Cohn's test shows that none
// is left nearer to zero than the nearest so far.
class NearestRoot {
 public:
  struct Root {
    Complex at;  // outside the unit disc if no root is inside
    double slope;
  };

  // Empty if a search did not converge.
  std::optional<Root> of(const Polynomial& p) {
    rest_ = p;
    Complex best = 2;
    double radius = 1;
    for (bool first = true; rest_.size() > 1; first = false) {
      if (!first && is_clear(radius)) break;
      Complex root = 0;
      if (!converge(rest_, root)) return {};
      if (std::abs(root.imag()) < 1e-9) root.imag(0);
      divide_out(root);
      if (std::norm(root) >= std::norm(best)) continue;
      best = root;
      radius = std::min(1.0, std::sqrt(std::norm(root)));
    }
    if (radius == 1) return Root{best, 0};
    // The divisions have cost a little accuracy, which one step restores.
    const auto at = evaluate(p, best);
    return Root{best - at[0] / at[1], std::sqrt(std::norm(at[1]))};
  }

 private:
  // The value, the slope, and half the curvature. Dividing three times by the
  // real quadratic that has the root `z` needs no complex arithmetic.
  static std::array<Complex, 3> evaluate(const Polynomial& p, Complex z) {
    const double sum = 2 * z.real();
    const double product = std::norm(z);
    std::array<double, 3> last{}, before{};
    const auto take = [&](int pass, double term) {
      const double next = (term - product * before[pass]) + sum * last[pass];
      before[pass] = last[pass];
      last[pass] = next;
    };
    for (auto term = p.rbegin(); term != p.rend(); ++term) {
      take(2, before[1]);
      take(1, before[0]);
      take(0, *term);
    }
    const auto remainder = [&](int pass) {
      return last[pass] - before[pass] * std::conj(z);
    };
    const Complex gap(0, 2 * z.imag());
    return {remainder(0), before[0] + gap * remainder(1),
            remainder(1) + gap * (before[1] + gap * remainder(2))};
  }

  // Laguerre's method, which from zero tends to the nearest root.
  static bool converge(const Polynomial& p, Complex& z) {
    const auto degree = static_cast<double>(p.size() - 1);
    for (int iteration = 1; iteration <= 80; ++iteration) {
      const auto [value, slope, bend] = evaluate(p, z);
      if (value == 0.0) return true;
      const Complex spread =
          std::sqrt((degree - 1) *
                    ((degree - 1) * slope * slope - 2 * degree * value * bend));
      const Complex larger =
          std::norm(slope + spread) > std::norm(slope - spread)
              ? slope + spread
              : slope - spread;
      Complex step =
          std::norm(larger) > 0
              ? degree * value * std::conj(larger) / std::norm(larger)
              : std::polar(1.0, 1.0 * iteration);
      const double size = std::sqrt(std::norm(step));
      if (!std::isfinite(size)) return false;
      // Long steps are cut short, and an odd one breaks any cycle.
      const double most = 0.8 - 0.6 * std::min(std::norm(z), 1.0);
      if (size > most) step *= most / size;
      if (iteration % 8 == 0) step *= std::polar(0.6, 0.1 * iteration);
      z -= step;
      if (size < 1e-6 && iteration % 8 != 0) return true;  // the next is cubed
    }
    return false;
  }

  // Divides from whichever end keeps rounding from growing on the disc.
  void divide_out(Complex root) {
    const bool outside = std::norm(root) > 1;
    if (outside) {
      std::reverse(rest_.begin(), rest_.end());
      root = 1.0 / root;
    }
    const bool pair = root.imag() != 0 && rest_.size() > 2;
    const double sum = pair ? 2 * root.real() : root.real();
    const double product = pair ? std::norm(root) : 0;
    double last = 0;
    double before = 0;
    for (auto term = rest_.rbegin(); term != rest_.rend(); ++term) {
      *term += sum * last - product * before;
      before = last;
      last = *term;
    }
    rest_.erase(rest_.begin(), rest_.begin() + (pair ? 2 : 1));
    if (outside) std::reverse(rest_.begin(), rest_.end());
  }

  // Whether no root is left within `radius`.
  bool is_clear(double radius) {
    scaled_ = rest_;
    double power = 1 / rest_[0];
    for (double& term : scaled_) {
      term *= power;
      power *= radius;
    }
    trim(scaled_, 1e-12);
    for (std::size_t top = scaled_.size(); top-- > 1;) {
      const double share = scaled_[top] / scaled_[0];
      if (!(std::abs(share) < 1)) return false;
      for (std::size_t low = 0, high = top; low <= high; ++low, --high) {
        const double a = scaled_[low];
        const double b = scaled_[high];
        scaled_[low] = a - share * b;
        scaled_[high] = b - share * a;
      }
    }
    return true;
  }

  Polynomial rest_, scaled_;
};

}  // namespace riverpop

#endif  // RIVERPOP_CORE_LONG_RUN_BALANCE_POLYNOMIAL_H_
