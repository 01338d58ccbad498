// The likelihood of a series of surveys, with its gradient and information.
//
// The parameters are, in order: those of the rates; the log numbers in each
// group of the founding fish; the heights of the gear's lasting bias; the log
// catchability; and then each year's effects.
#ifndef RIVERPOP_CORE_SERIES_LIKELIHOOD_H_
#define RIVERPOP_CORE_SERIES_LIKELIHOOD_H_

#include "core/series/population.h"
#include "core/series/survey.h"

namespace riverpop::series {

struct Data {
  Index years, classes, groups, bumps;
  const int* class_of;     // [bin]: from 0, or negative if never counted.
  const double* founders;  // [bin, group]: lengths a year before the first.
  const double* bump;      // [bump, class]
  const double* shares;    // [class, year]
  const double* weight;    // [year]: the fish that it is worth; 0 if none.
  const double* log_rate;  // [year]: the log catch rate.
  const double* rate_sd;   // [year]: its scale; 0 if there is no rate.
  double bump_sd;
  double strays;  // The share of fish that may be of any length.
};

// Where results go. All start at 0, and the slopes may be null.
struct Results {
  double* expected;     // [class, year]
  double* bent;         // [class, year]
  double* log_rate;     // [year]
  double* fish;         // [bin, year]
  double* heights;      // [bump, year]
  double* freedom;      // [year]
  double* gradient;     // [parameter]
  double* information;  // [parameter, parameter], the upper triangle
  double* leak;         // The same. See Survey::add_slopes().
  double* rate_slopes;  // [parameter, year]
  double* fish_slopes;  // [parameter, bin], in the last year
};

// Catch rates have Student's t errors, so that one wild year cannot rule.
constexpr double kRateFreedom = 4;

class Likelihood {
 public:
  Likelihood(const Rates& rates, const Data& data, const double* parameters,
             const Results& out)
      : rates_(rates),
        data_(data),
        out_(out),
        parameters_(parameters),
        bias_(rates.parameters + data.groups),
        catchability_(bias_ + data.bumps),
        columns_(out.gradient == nullptr ? 0 : first_of(data.years)),
        population_(rates, columns_),
        survey_(data.bump, data.bumps, data.classes, data.bump_sd),
        lift_(data.classes),
        slopes_(data.classes * columns_) {}

  // The negative log likelihood, less that of a perfect fit.
  double evaluate() {
    found();
    for (Index c = 0; c < data_.classes; ++c) {
      double sum = 0;
      for (Index k = 0; k < data_.bumps; ++k) {
        sum += data_.bump[c * data_.bumps + k] * parameters_[bias_ + k];
      }
      lift_[c] = std::exp(sum);
    }
    double misfit = 0;
    for (Index year = 0; year < data_.years; ++year) {
      population_.advance(parameters_ + first_of(year), first_of(year));
      std::copy_n(population_.fish().begin(), rates_.bins,
                  out_.fish + year * rates_.bins);
      expect(year);
      misfit += rate_misfit(year);
      misfit += length_misfit(year);
    }
    if (columns_ > 0) {
      std::copy_n(population_.slopes(0), rates_.bins * columns_,
                  out_.fish_slopes);
    }
    return misfit;
  }

 private:
  Index first_of(Index year) const {
    return catchability_ + 1 + year * kEffects;
  }

  void found() {
    for (Index group = 0; group < data_.groups; ++group) {
      const Index column = rates_.parameters + group;
      const double number = std::exp(parameters_[column]);
      for (Index bin = 0; bin < rates_.bins; ++bin) {
        const double fish = number * data_.founders[group * rates_.bins + bin];
        population_.fish()[bin] += fish;
        if (columns_ > 0) population_.slopes(bin)[column] = fish;
      }
    }
  }

  // Sets the year's expected shares and catch rate, and their logs' slopes.
  void expect(Index year) {
    double* shares = out_.expected + year * data_.classes;
    const Index active = columns_ > 0 ? first_of(year + 1) : 0;
    std::fill(slopes_.begin(), slopes_.end(), 0.0);
    const Index first = first_of(year);
    const double showing = std::exp(parameters_[first + kShowing]);
    double total = 1e-300;
    for (Index bin = 0; bin < rates_.bins; ++bin) {
      const Index c = data_.class_of[bin];
      if (c < 0) continue;
      const double fish = population_.met(bin, showing) * lift_[c];
      shares[c] += fish * rates_.at(kSeen, bin);
      total += fish * rates_.at(kSeen, bin);
      if (active == 0) continue;
      double* row = &slopes_[c * columns_];
      const double seen = lift_[c] * rates_.at(kSeen, bin);
      add_scaled(row, population_.slopes(bin), seen, active);
      population_.add_recruit_slopes(row, bin, seen * (showing - 1), first);
      row[first + kShowing] += seen * showing * population_.recruits(bin);
      add_scaled(row, rates_.slope(kSeen, bin), fish, rates_.parameters);
    }
    out_.log_rate[year] = std::log(total) + parameters_[catchability_];
    double* of_total =
        active > 0 ? out_.rate_slopes + year * columns_ : nullptr;
    for (Index c = 0; active > 0 && c < data_.classes; ++c) {
      double* row = &slopes_[c * columns_];
      add_scaled(row + bias_, data_.bump + c * data_.bumps, shares[c],
                 data_.bumps);
      add_scaled(of_total, row, 1 / total, active);
    }
    const double stray = data_.strays / static_cast<double>(data_.classes);
    for (Index c = 0; c < data_.classes; ++c) {
      const double caught = shares[c];
      shares[c] = (1 - data_.strays) * caught / total + stray;
      const double scale = (1 - data_.strays) / (total * shares[c]);
      for (Index k = 0; k < active; ++k) {
        double& slope = slopes_[c * columns_ + k];
        slope = (slope - caught * of_total[k]) * scale;
      }
    }
    if (active > 0) of_total[catchability_] = 1;
  }

  double rate_misfit(Index year) {
    const double sd = data_.rate_sd[year];
    if (sd == 0) return 0;
    const double error = out_.log_rate[year] - data_.log_rate[year];
    const double spread = kRateFreedom * sd * sd;
    if (columns_ > 0) {
      const double* row = out_.rate_slopes + year * columns_;
      const double weight = (kRateFreedom + 1) / (spread + error * error);
      add_scaled(out_.gradient, row, weight * error, columns_);
      add_products(out_.information, row, 1, first_of(year + 1), columns_,
                   weight);
    }
    return (kRateFreedom + 1) / 2 * std::log1p(error * error / spread);
  }

  double length_misfit(Index year) {
    if (data_.weight[year] == 0) return 0;
    const Index offset = year * data_.classes;
    const double misfit = survey_.misfit(
        data_.shares + offset, out_.expected + offset, data_.weight[year]);
    std::copy_n(survey_.bent().begin(), data_.classes, out_.bent + offset);
    std::copy_n(survey_.heights().begin(), data_.bumps,
                out_.heights + year * data_.bumps);
    if (columns_ > 0) {
      out_.freedom[year] = survey_.freedom();

      survey_.add_slopes(slopes_.data(), first_of(year + 1), columns_,
                         out_.gradient, out_.information, out_.leak);
    }
    return misfit;
  }

  Rates rates_;
  Data data_;
  Results out_;
  const double* parameters_;
  Index bias_, catchability_, columns_;
  Population population_;
  Survey survey_;
  Numbers lift_, slopes_;
};

// Runs `fish` on through `effects`, [effect, year], and writes the catch that a
// survey would expect to `caught`, [class, year], which starts at 0.
inline void run_ahead(const Rates& rates, const double* fish,
                      const double* effects, Index years, const int* class_of,
                      Index classes, double* caught) {
  Population population(rates, 0);
  std::copy_n(fish, rates.bins, population.fish().begin());
  for (Index year = 0; year < years; ++year) {
    population.advance(effects + year * kEffects, 0);
    const double showing = std::exp(effects[year * kEffects + kShowing]);
    for (Index bin = 0; bin < rates.bins; ++bin) {
      if (class_of[bin] < 0) continue;
      caught[year * classes + class_of[bin]] +=
          population.met(bin, showing) * rates.at(kSeen, bin);
    }
  }
}

}  // namespace riverpop::series

#endif  // RIVERPOP_CORE_SERIES_LIKELIHOOD_H_
