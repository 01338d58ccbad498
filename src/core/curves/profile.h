// Best fits of curves that are linear in all but one coefficient. A profile
// solves the linear ones exactly at any value of that one, and search() finds
// its best value.
#ifndef RIVERPOP_CORE_CURVES_PROFILE_H_
#define RIVERPOP_CORE_CURVES_PROFILE_H_

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

namespace riverpop {

constexpr double kNoFit = std::numeric_limits<double>::infinity();

struct Points {
  const double* x;
  const double* y;
  const double* w;
  int size;
};

struct Line {
  double slope = 0;
  double intercept = 0;
  double misfit = kNoFit;
};

// Regresses y on `shape`. The slope is `slope`, or if that is NaN, at least 0.
inline Line regress(const double* shape, const double* y, const double* w,
                    int size, bool intercept, double slope) {
  double centre = 0, level = 0;
  if (intercept) {
    double total = 0;
    for (int i = 0; i < size; ++i) {
      total += w[i];
      centre += w[i] * shape[i];
      level += w[i] * y[i];
    }
    centre /= total;
    level /= total;
  }
  if (std::isnan(slope)) {
    double cross = 0, square = 0;
    for (int i = 0; i < size; ++i) {
      const double gap = shape[i] - centre;
      cross += w[i] * gap * (y[i] - level);
      square += w[i] * gap * gap;
    }
    slope = cross > 0 && square > 0 ? cross / square : 0;
  }
  double sse = 0;
  for (int i = 0; i < size; ++i) {
    const double error = y[i] - level - slope * (shape[i] - centre);
    sse += w[i] * error * error;
  }
  return {slope, level - slope * centre, sse};
}

// In the order of `profile_curves` in R/fit-profile.R. With r the searched
// coefficient and k = exp(r):
enum class Curve {
  kRiseFromLevel,  // y = intercept + slope (1 - exp(-k x))
  kRise,           // y = slope (1 - exp(-k x))
  kShortfall,      // y = -slope exp(-k x)
  kExponential,    // y = slope exp(r x)
  kSaturation,     // y = intercept - log(1 + (k - 1) x)
  kIncrement       // y = x + (slope - x) (1 - exp(-k years))
};

// `held` is the slope (the intercept, for kSaturation), or NaN if it is free.
// `extra` is for kIncrement alone: a held sd or NaN, a factor on the squared
// errors, and then each point's years.
class Profile {
 public:
  Profile(Curve curve, Points points, double held, const double* extra)
      : curve_(curve),
        p_(points),
        held_(held),
        extra_(extra),
        work_(3 * static_cast<std::size_t>(points.size)) {}

  Line at(double r) {
    Line line = curve_ == Curve::kExponential  ? exponential(r)
                : curve_ == Curve::kSaturation ? saturation(std::expm1(r))
                : curve_ == Curve::kIncrement  ? increment(std::exp(r))
                                               : rise(std::exp(r));
    if (!std::isfinite(line.misfit)) line.misfit = kNoFit;
    return line;
  }

 private:
  Line rise(double k) {
    double* shape = work_.data();
    for (int i = 0; i < p_.size; ++i) {
      const double power = -k * p_.x[i];
      shape[i] = curve_ == Curve::kShortfall ? -std::exp(power) : gain(power);
    }
    return regress(shape, p_.y, p_.w, p_.size, curve_ == Curve::kRiseFromLevel,
                   held_);
  }

  // Measured from the end where the curve is highest, nothing overflows.
  Line exponential(double rate) {
    double* shape = work_.data();
    double from = std::isnan(held_) ? p_.x[0] : 0;
    for (int i = 0; std::isnan(held_) && i < p_.size; ++i)
      from = rate > 0 ? std::max(from, p_.x[i]) : std::min(from, p_.x[i]);
    for (int i = 0; i < p_.size; ++i)
      shape[i] = std::exp(rate * (p_.x[i] - from));
    Line line = regress(shape, p_.y, p_.w, p_.size, false, held_);
    line.slope *= std::exp(-rate * from);
    return line;
  }

  Line saturation(double b) {
    double* shape = work_.data();
    const bool free = std::isnan(held_);
    for (int i = 0; i < p_.size; ++i)
      shape[i] = (free ? 0 : held_) - std::log1p(b * p_.x[i]);
    Line line = regress(shape, p_.y, p_.w, p_.size, free, 1);
    if (!free) line.intercept = held_;
    return line;
  }

  // The variance after t years is sd^2 (1 - exp(-2 k t)) / (1 - exp(-2 k)). The
  // misfit is -2 log likelihood, less a constant, and the intercept is sd.
  Line increment(double k) {
    double* shape = work_.data();
    double* y = shape + p_.size;
    double* w = y + p_.size;
    const double* years = extra_ + 2;
    const double yearly = gain(-2 * k);
    double total = 0, logs = 0;
    for (int i = 0; i < p_.size; ++i) {
      shape[i] = gain(-k * years[i]);
      const double spread = shape[i] * (2 - shape[i]) / yearly;
      y[i] = p_.y[i] - p_.x[i] * (1 - shape[i]);
      w[i] = p_.w[i] / spread;
      total += p_.w[i];
      logs += p_.w[i] * std::log(spread);
    }
    const Line line = regress(shape, y, w, p_.size, false, held_);
    const double sse = extra_[1] * line.misfit;
    const double variance = std::isnan(extra_[0]) ? std::max(sse / total, 1e-20)
                                                  : extra_[0] * extra_[0];
    return {line.slope, std::sqrt(variance),
            sse / variance + total * std::log(variance) + logs};
  }

  // 1 - exp(power). expm1() is slower, and matters only near 0.
  static double gain(double power) {
    return power < -0.1 ? 1 - std::exp(power) : -std::expm1(power);
  }

  Curve curve_;
  Points p_;
  double held_;
  const double* extra_;
  std::vector<double> work_;
};

struct Probe {
  double at;
  double misfit;
};

// Narrows a bracket whose middle is lowest, by parabolas. A golden section
// takes over whenever two steps have not halved it.
inline Probe narrow(Profile& profile, Probe low, Probe best, Probe high) {
  const double tolerance = 1e-8 * (high.at - low.at);
  double last = kNoFit, before = kNoFit;
  for (int step = 0; step < 200 && high.at - low.at > 3 * tolerance; ++step) {
    const double left = best.at - low.at, right = high.at - best.at;
    const double fall = low.misfit - best.misfit;
    const double climb = high.misfit - best.misfit;
    double move = (right * right * fall - left * left * climb) /
                  (2 * (right * fall + left * climb));
    if (!std::isfinite(move) || left + right > before / 2)
      move = 0.382 * (right > left ? right : -left);
    if (std::abs(move) < tolerance)
      move = right > left ? tolerance : -tolerance;
    before = last;
    last = left + right;
    const Probe next{best.at + move, profile.at(best.at + move).misfit};
    if (next.misfit < best.misfit) {
      (move > 0 ? low : high) = best;
      best = next;
    } else {
      (move > 0 ? high : low) = next;
    }
  }
  return best;
}

struct Found {
  double at;
  int end;  // 1 or 2 if the grid's first or last value does as well as any.
};

// Follows the three deepest dips along `grid`.
inline Found search(Profile& profile, const double* grid, int size) {
  if (size == 1) return {grid[0], 0};
  std::vector<double> misfit(size);
  for (int i = 0; i < size; ++i) misfit[i] = profile.at(grid[i]).misfit;
  const bool last = misfit[size - 1] < misfit[0];
  Found found{grid[last ? size - 1 : 0], last ? 2 : 1};
  double least = misfit[last ? size - 1 : 0];
  int followed[3] = {0, 0, 0};
  for (int& dip : followed) {
    int deepest = 0;
    for (int i = 1; i < size - 1; ++i) {
      if (misfit[i] < misfit[i - 1] && misfit[i] <= misfit[i + 1] &&
          i != followed[0] && i != followed[1] &&
          (deepest == 0 || misfit[i] < misfit[deepest]))
        deepest = i;
    }
    dip = deepest;
    if (dip == 0) break;
    const Probe best =
        narrow(profile, {grid[dip - 1], misfit[dip - 1]},
               {grid[dip], misfit[dip]}, {grid[dip + 1], misfit[dip + 1]});
    const double handicapped = best.misfit + 1e-9 * std::abs(best.misfit);
    if (handicapped < least) {
      least = handicapped;
      found = {best.at, 0};
    }
  }
  return found;
}

}  // namespace riverpop

#endif  // RIVERPOP_CORE_CURVES_PROFILE_H_
