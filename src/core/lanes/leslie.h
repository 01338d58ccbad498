// An age-structured population. Class 0 holds the eggs, whose survival the year
// loop applies, so recruits enter class 1. All lanes share one set of rates.
#ifndef RIVERPOP_CORE_LANES_LESLIE_H_
#define RIVERPOP_CORE_LANES_LESLIE_H_

#include "core/lanes/population.h"

namespace riverpop::RIVERPOP_ISA {

class LesliePopulation final : public Population {
 public:
  explicit LesliePopulation(const Species& species)
      : species_(species), classes_(species.mesh.bins), fish_(classes_) {}

  void reset(const Block& cases) override {
    for (Pack& fish : fish_) fish = all(0);
    abundance_ = all(0);
    change(cases);
  }

  void change(const Block& cases) override {
    if (case_ == cases.rows[0]) return;
    case_ = cases.rows[0];
    harvest_start_ = species_.harvest_start.at(case_);
    closed_ = rates_under(0);
    open_ = rates_under(species_.harvest_rate.at(case_));
    harvested_ = species_.harvest_rate.at(case_) > 0;
  }

  void add_founders(int /*year*/, const Pack& fish) override {
    const double* start = species_.start.at(case_);
    for (int j = 0; j < classes_; ++j)
      fish_[j] = multiply_add(fish, all(start[j]), fish_[j]);
    abundance_ = all(0);
    for (int j = 1; j < classes_; ++j) abundance_ = abundance_ + fish_[j];
  }

  void count(int year, const Detail& detail, Census& census) override {
    store(census.eggs, fish_[0]);
    store(census.abundance, abundance_);
    // Nothing competes with this population, so only reports need its biomass.
    if (!harvested_ && !detail.biomass) return;
    const Rates* rates = rates_in(year);
    Pack biomass = all(0);
    Pack yield = all(0);
    for (int j = 1; j < classes_; ++j) {
      biomass = multiply_add(fish_[j], all(rates[j].weight), biomass);
      yield = multiply_add(fish_[j], all(rates[j].yield), yield);
    }
    census.biomass = biomass;
    census.yield = yield;
  }

  void advance(int year, const Pack& /*crowding*/,
               const Pack& recruits) override {
    const Rates* rates = rates_in(year);
    Pack* fish = fish_.data();
    Pack eggs = fish[0] * all(rates[0].eggs);
    Pack abundance = all(0);
    // Oldest first, so that the recruits, which are known last, are used last.
    for (int j = classes_ - 1; j > 1; --j) {
      store(eggs, multiply_add(fish[j], all(rates[j].eggs), eggs));
      store(fish[j], fish[j - 1] * all(rates[j - 1].survival));
      store(abundance, abundance + fish[j]);
    }
    store(fish[0], flush(multiply_add(fish[1], all(rates[1].eggs), eggs)));
    store(fish[1], flush(recruits));
    store(abundance_, abundance + fish[1]);
  }

  void copy_state(int which, double* out) const override {
    for (int j = 0; j < classes_; ++j) out[j] = lane(fish_[j], which);
  }

 private:
  struct Rates {
    double eggs, weight, yield, survival;
  };

  std::vector<Rates> rates_under(double harvest_rate) const {
    std::vector<Rates> rates(classes_);
    for (int j = 0; j < classes_; ++j) {
      const double taken = harvest_rate * species_.selectivity.at(case_)[j];
      const double weight = species_.weight.at(case_)[j];
      rates[j] = {species_.eggs.at(case_)[j], weight, weight * taken,
                  species_.survival.at(case_)[j] * (1 - taken)};
    }
    return rates;
  }

  const Rates* rates_in(int year) const {
    return year >= harvest_start_ ? open_.data() : closed_.data();
  }

  Pack abundance_{};  // summed as the fish move, to save a second pass
  const Species& species_;
  int classes_;
  int case_ = -1;
  double harvest_start_ = 0;
  bool harvested_ = false;
  std::vector<Rates> closed_, open_;  // before and after harvest starts
  std::vector<Pack> fish_;
};

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_LANES_LESLIE_H_
