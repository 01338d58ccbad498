// A population of lengths followed through a series of years, together with the
// slopes of its numbers with respect to every parameter.
#ifndef RIVERPOP_CORE_SERIES_POPULATION_H_
#define RIVERPOP_CORE_SERIES_POPULATION_H_

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

namespace riverpop::series {

using Index = std::ptrdiff_t;
using Numbers = std::vector<double>;

// The columns of a [bin, rate] matrix. R's `series_rate_names` has this order.
enum Rate : int {
  kIncrement,    // Mean growth in a year, mm.
  kReach,        // What doubling the asymptotic length would add to it.
  kShrink,       // The share of a negative increment that takes effect.
  kSd,           // The spread of growth, mm.
  kSurvival,     // The chance of surviving the year.
  kLogRecruits,  // The log density of recruits.
  kTilt,         // Its change when recruits are one unit longer.
  kSeen,         // The chance of being caught and counted.
  kRates
};

// What differs from year to year. R's `series_effects` has this order.
enum Effect : int {
  kStrength,  // The log number of recruits.
  kDrift,     // The change in the log of the asymptotic length.
  kSize,      // The shift in recruits' lengths, in units of the tilt.
  kShowing,   // The log of how far the survey overstates them.
  kEffects
};

// Pairs are read before they are written, so that compilers use vector
// instructions at R's usual level of optimisation.
inline void add_scaled(double* to, const double* from, double scale,
                       Index size) {
  Index i = 0;
  for (; i + 2 <= size; i += 2) {
    const double first = to[i] + scale * from[i];
    const double second = to[i + 1] + scale * from[i + 1];
    to[i] = first;
    to[i + 1] = second;
  }
  if (i < size) to[i] += scale * from[i];
}

struct Rates {
  Index bins;            // The mesh for the females, then again for any males.
  Index span;            // The bins of one sex.
  double step;           // The mesh starts at 0, in bins of this width.
  const double* values;  // [bin, rate]
  const double* slopes;  // [parameter, bin, rate]
  Index parameters;      // Those that the rates depend on. They come first.

  double at(Rate rate, Index bin) const { return values[rate * bins + bin]; }
  const double* slope(Rate rate, Index bin) const {
    return slopes + (rate * bins + bin) * parameters;
  }
};

class Population {
 public:
  // With no `columns`, slopes are not followed.
  Population(const Rates& rates, Index columns)
      : rates_(rates),
        columns_(columns),
        fish_(rates.bins),
        next_(rates.bins),
        weights_(rates.bins),
        recruits_(rates.bins),
        slopes_(rates.bins * columns),
        next_slopes_(rates.bins * columns),
        by_mean_(rates.parameters),
        by_sd_(rates.parameters),
        mean_slopes_(rates.parameters) {}

  Numbers& fish() { return fish_; }
  double* slopes(Index bin) { return slopes_.data() + bin * columns_; }

  // One year of death, growth and recruitment. The year's effects are the
  // parameters from `first` on, and no later one has acted yet.
  void advance(const double* effects, Index first) {
    std::fill(next_.begin(), next_.end(), 0.0);
    std::fill(next_slopes_.begin(), next_slopes_.end(), 0.0);
    const double drift = std::exp(effects[kDrift]);

    for (Index bin = 0; bin < rates_.bins; ++bin) {
      if (fish_[bin] > 0) grow(bin, drift, first);
    }
    fish_.swap(next_);
    slopes_.swap(next_slopes_);
    recruit(effects, first);
  }

  // The latest recruits, who are among fish() too, and their slopes.
  double recruits(Index bin) const { return recruits_[bin]; }

  void add_recruit_slopes(double* to, Index bin, double scale,
                          Index first) const {
    const double number = recruits_[bin] * scale;
    if (number == 0) return;
    add_log_slopes(to, bin, number);
    add_scaled(to, mean_slopes_.data(), -number, rates_.parameters);
    to[first + kStrength] += number;
    to[first + kSize] += number * (rates_.at(kTilt, bin) - mean_tilt_);
  }

  // The fish as a survey meets them, with recruits `showing` times over.
  double met(Index bin, double showing) const {
    return fish_[bin] + (showing - 1) * recruits_[bin];
  }

 private:
  struct Band {
    Index from, to;
  };

  // Fills `weights_` with a normal curve that sums to 1, in units of bins. Each
  // term is the last times a ratio, which saves an exp() for each.
  Band spread(double centre, double sd, double least, double last) {
    const Band band{
        static_cast<Index>(std::max(least, std::ceil(centre - 6.5 * sd))),
        static_cast<Index>(std::min(last, centre + 6.5 * sd)) + 1};
    const double precision = 1 / (sd * sd);
    const double gap = static_cast<double>(band.from) - centre;
    const double bend = std::exp(-precision);
    double ratio = std::exp(-(gap + 0.5) * precision);
    double weight = 1;
    double total = 0;
    for (Index i = band.from; i < band.to; ++i) {
      weights_[i] = weight;
      total += weight;
      weight *= ratio;
      ratio *= bend;
    }
    const double scale = 1 / total;
    for (Index i = band.from; i < band.to; ++i) weights_[i] *= scale;
    return band;
  }

  void grow(Index bin, double drift, Index first) {
    const double reach = rates_.at(kReach, bin);
    const double wanted = rates_.at(kIncrement, bin) + reach * (drift - 1);
    const double gain = wanted > 0 ? 1 : rates_.at(kShrink, bin);
    const double sd = rates_.at(kSd, bin);
    const double free = static_cast<double>(bin) + gain * wanted / rates_.step;
    const auto least = static_cast<double>(bin - bin % rates_.span);
    const double last = least + static_cast<double>(rates_.span - 1);
    const double centre = std::clamp(free, least, last);
    if (!std::isfinite(free + sd)) {
      next_[bin] = NAN;
      return;
    }
    const double width = std::max(sd / rates_.step, 0.25);
    const Band band = spread(centre, width, least, last);
    const double survival = rates_.at(kSurvival, bin);
    const double alive = survival * fish_[bin];
    add_scaled(&next_[band.from], &weights_[band.from], alive,
               band.to - band.from);
    if (columns_ == 0) return;

    // How the centre and the width move, in bins, with each parameter.
    const double to_centre = centre == free ? 1 / rates_.step : 0;
    const double to_width = width > 0.25 ? 1 / rates_.step : 0;
    double* carried = slopes(bin);
    for (Index k = 0; k < first; ++k) carried[k] *= survival;
    for (Index k = 0; k < rates_.parameters; ++k) {
      const double more = gain * (rates_.slope(kIncrement, bin)[k] +
                                  rates_.slope(kReach, bin)[k] * (drift - 1));
      const double less = std::min(wanted, 0.0) * rates_.slope(kShrink, bin)[k];
      by_mean_[k] = (more + less) * to_centre;
      by_sd_[k] = rates_.slope(kSd, bin)[k] * to_width;
      carried[k] += fish_[bin] * rates_.slope(kSurvival, bin)[k];
    }
    double mean = 0;
    double square = 0;
    for (Index i = band.from; i < band.to; ++i) {
      const double gap = static_cast<double>(i) - centre;
      mean += weights_[i] * gap;
      square += weights_[i] * gap * gap;
    }
    const double scale = alive / (width * width);
    const double wide_scale = scale / width;
    for (Index i = band.from; i < band.to; ++i) {
      if (weights_[i] < 1e-6) continue;
      const double gap = static_cast<double>(i) - centre;
      const double moved = weights_[i] * (gap - mean) * scale;
      const double widened = weights_[i] * (gap * gap - square) * wide_scale;
      double* to = &next_slopes_[i * columns_];
      add_scaled(to, carried, weights_[i], first);
      for (Index k = 0; k < rates_.parameters; ++k) {
        to[k] += moved * by_mean_[k] + widened * by_sd_[k];
      }
      to[first + kDrift] += moved * to_centre * gain * reach * drift;
    }
  }

  void recruit(const double* effects, Index first) {
    size_ = effects[kSize];

    for (Index i = 0; i < rates_.bins; ++i) {
      recruits_[i] = rates_.at(kLogRecruits, i) + size_ * rates_.at(kTilt, i);
    }
    const double top = *std::max_element(recruits_.begin(), recruits_.end());
    double total = 0;
    for (double& weight : recruits_) {
      weight = weight - top < -40 ? 0 : std::exp(weight - top);
      total += weight;
    }
    const double strength = std::exp(effects[kStrength]);
    mean_tilt_ = 0;
    std::fill(mean_slopes_.begin(), mean_slopes_.end(), 0.0);
    for (Index i = 0; i < rates_.bins; ++i) {
      const double share = recruits_[i] / total;
      recruits_[i] = share * strength;
      fish_[i] += recruits_[i];
      if (columns_ == 0 || share == 0) continue;
      add_log_slopes(mean_slopes_.data(), i, share);
      mean_tilt_ += rates_.at(kTilt, i) * share;
    }
    for (Index i = 0; columns_ > 0 && i < rates_.bins; ++i) {
      add_recruit_slopes(slopes(i), i, 1, first);
    }
  }

  void add_log_slopes(double* to, Index bin, double scale) const {
    add_scaled(to, rates_.slope(kLogRecruits, bin), scale, rates_.parameters);
    add_scaled(to, rates_.slope(kTilt, bin), scale * size_, rates_.parameters);
  }

  Rates rates_;
  Index columns_;
  Numbers fish_, next_, weights_, recruits_;
  Numbers slopes_, next_slopes_;  // [parameter, bin]
  Numbers by_mean_, by_sd_, mean_slopes_;
  double size_ = 0, mean_tilt_ = 0;
};

}  // namespace riverpop::series

#endif  // RIVERPOP_CORE_SERIES_POPULATION_H_
