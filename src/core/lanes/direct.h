// Direct iteration: every lane holds its fish by length bin, and all lanes pass
// through one growth kernel together.
#ifndef RIVERPOP_CORE_LANES_DIRECT_H_
#define RIVERPOP_CORE_LANES_DIRECT_H_

#include "core/lanes/kernel.h"
#include "core/lanes/population.h"

namespace riverpop::RIVERPOP_ISA {

class DirectPopulation final : public Population {
 public:
  DirectPopulation(const Species& species, Team& team)
      : species_(species),
        team_(team),
        panels_((species.mesh.bins + kLanes - 1) / kLanes) {}

  void reset(const Block& cases) override {
    fish_.assign(cases.size * panels_, Pack{});
    survivors_.resize(fish_.size());
    if (static_cast<int>(rates_.size()) < cases.size) rates_.resize(cases.size);
    change(cases);
  }

  void change(const Block& cases) override {
    cases_ = cases;
    const int first = cases.rows[0];
    if (growth_ != species_.growth.at(first)) {
      growth_ = species_.growth.at(first);
      kernel_.build(species_.mesh, growth_, species_.growth_sd.at(first));
    }
    escape_.load(species_.escape, first);
    for (int i = 0; i < cases.size; ++i) {
      const int which = cases.rows[i];
      rates_[i].survival.load(species_.survival, which);
      rates_[i].selectivity.load(species_.selectivity, which);
      rates_[i].eggs.load(species_.eggs, which);
      rates_[i].weight.load(species_.weight, which);
      rates_[i].recruit.load(species_.recruit, which);
    }
  }

  void add_founders(int /*year*/, const Pack& fish) override {
    for (int i = 0; i < cases_.size; ++i) {
      const double* start = species_.start.at(cases_.rows[i]);
      double* bins = numbers(&fish_[i * panels_]);
      for (int z = 0; z < species_.mesh.bins; ++z)
        bins[z] += lane(fish, i) * start[z];
    }
  }

  void add_recruits(const Pack& recruits) {
    for (int i = 0; i < cases_.size; ++i) {
      const Pack number = all(lane(recruits, i));
      Pack* fish = &fish_[i * panels_];
      for (std::size_t p = 0; p < panels_; ++p) {
        fish[p] =
            flush(multiply_add(number, rates_[i].recruit.packs[p], fish[p]));
      }
    }
  }

  void count(int year, const Detail& /*detail*/, Census& census) override {
    census = Census{};
    for (int i = 0; i < cases_.size; ++i) count_lane(i, year, census);
  }

  void advance(int /*year*/, const Pack& crowding,
               const Pack& recruits) override {
    team_.checkpoint();
    for (int i = 0; i < cases_.size; ++i) {
      const Pack spared = all(lane(crowding, i));
      for (std::size_t p = i * panels_; p < (i + 1) * panels_; ++p) {
        survivors_[p] = flush(survivors_[p] * spared);
      }
    }
    kernel_.apply(survivors_.data(), fish_.data(), cases_.size);
    add_recruits(recruits);
  }

  void copy_state(int which, double* out) const override {
    std::copy_n(numbers(&fish_[which * panels_]), species_.mesh.bins, out);
  }

 private:
  // A vector over the bins, padded with zeros to whole packs.
  struct Padded {
    const double* source = nullptr;
    std::vector<Pack> packs;

    void load(const Pool& pool, int which) {
      if (source == pool.at(which)) return;
      source = pool.at(which);
      packs.resize((pool.bins + kLanes - 1) / kLanes);
      std::copy_n(source, pool.bins, numbers(packs.data()));
      for (Pack& pack : packs) pack = flush(pack);
    }
  };
  struct Rates {
    Padded survival, selectivity, eggs, weight, recruit;
  };

  // Also sets aside the lane's survivors for advance().
  void count_lane(int i, int year, Census& census) {
    const int which = cases_.rows[i];
    const bool open = year >= species_.harvest_start.at(which);
    const Pack rate = all(open ? species_.harvest_rate.at(which) : 0);
    const Rates& rates = rates_[i];
    Census sum{};
    for (std::size_t p = 0; p < panels_; ++p) {
      const Pack& fish = fish_[i * panels_ + p];
      const Pack taken = rate * rates.selectivity.packs[p];
      const Pack mass = fish * rates.weight.packs[p];
      const Pack left =
          flush(fish * (all(1) - taken) * rates.survival.packs[p]);
      survivors_[i * panels_ + p] = left;
      sum.eggs = multiply_add(fish, rates.eggs.packs[p], sum.eggs);
      sum.biomass = sum.biomass + mass;
      sum.abundance = sum.abundance + fish;
      sum.yield = multiply_add(mass, taken, sum.yield);
      sum.survivors = sum.survivors + left;
      sum.escaped = multiply_add(left, escape_.packs[p], sum.escaped);
    }
    numbers(&census.eggs)[i] = total(sum.eggs);
    numbers(&census.biomass)[i] = total(sum.biomass);
    numbers(&census.abundance)[i] = total(sum.abundance);
    numbers(&census.yield)[i] = total(sum.yield);
    numbers(&census.survivors)[i] = total(sum.survivors);
    numbers(&census.escaped)[i] = total(sum.escaped);
  }

  const Species& species_;
  Team& team_;
  std::size_t panels_;
  Block cases_;
  const double* growth_ = nullptr;  // the means that kernel_ was built from
  Kernel kernel_;
  Padded escape_;
  std::vector<Rates> rates_;
  std::vector<Pack> fish_, survivors_;
};

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_LANES_DIRECT_H_
