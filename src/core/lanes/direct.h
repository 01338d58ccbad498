// Direct iteration: every lane holds its fish as a vector for each pool, and
// lanes that grow alike pass through one matrix together.
#ifndef RIVERPOP_CORE_LANES_DIRECT_H_
#define RIVERPOP_CORE_LANES_DIRECT_H_

#include "core/lanes/population.h"
#include "core/lanes/space.h"

namespace riverpop::RIVERPOP_ISA {

class DirectPopulation final : public Population {
 public:
  DirectPopulation(const Species& species, Team& team)
      : species_(species), team_(team), space_(species, team) {}

  void reset(const Block& cases) override {
    change(cases);
    packs_ = space_.packs();
    fish_.assign(rates_.size() * packs_, Pack{});
    spare_.resize(fish_.size());
    shares_.clear();
  }

  void change(const Block& cases) override {
    cases_ = cases;
    space_.load(cases.rows[0]);
    rates_.assign(species_.pools.size() * cases.size, Rates{});
  }

  void add_founders(int pool, int /*year*/, const Pack& fish) override {
    for (int i = 0; i < cases_.size; ++i)
      add(pool, i, lane(fish, i),
          species_.pools[pool].start.at(cases_.rows[i]));
  }

  // Adds fish with the given shares by class to one lane.
  void add(int pool, int i, double number, const double* shares) {
    add_scaled(number, space_.vector({shares}), in(fish_, pool, i), packs_);
  }

  void count(int pool, int year, Detail detail, Census& census) override {
    census = Census{};
    for (int i = 0; i < cases_.size; ++i) {
      const Rates& own = rates(pool, i, year);
      const Pack* fish = in(fish_, pool, i);
      for (int m = 0; m < kMeasures; ++m) {
        if ((detail >> m & 1) == 0 || own.measures[m] == nullptr) continue;
        numbers(&census[m])[i] =
            std::max(dot(fish, own.measures[m], packs_), 0.0);
      }
    }
  }

  void advance(int year, const Passage* passages, const Moves& moves) override {
    if (++steps_ % 16 == 0 || packs_ > 64) team_.checkpoint();
    for (int pool = 0; pool < species_.count_pools(); ++pool) {
      for (int i = 0; i < cases_.size; ++i)
        thin(pool, i, year, lane(passages[pool].spared, i));
    }
    grow();
    if (!moves.empty()) move(moves);
    for (int pool = 0; pool < species_.count_pools(); ++pool) {
      for (int i = 0; i < cases_.size; ++i) {
        add_scaled(lane(passages[pool].recruits, i),
                   rates(pool, i, year).recruit, in(fish_, pool, i), packs_);
      }
    }
  }

  void copy_state(int pool, int which, double* out) override {
    write(in(fish_, pool, which), out);
  }

  void add_shares(const Columns& caught) override {
    shares_.resize(cases_.size * packs_);
    for (int i = 0; i < cases_.size; ++i) {
      const Pack* fish = in(fish_, 0, i);
      const double seen =
          dot(fish, space_.vector({caught.at(cases_.rows[i])}), packs_);
      if (seen > kNegligible && seen < kOverflow)
        add_scaled(1 / seen, fish, in(shares_, 0, i), packs_);
    }
  }

  void copy_shares(int which, double* out) override {
    write(in(shares_, 0, which), out);
  }

  // Puts fish by class into one lane of the first pool.
  void set_state(int which, const Vector& fish) {
    std::copy_n(fish.data(), packs_, in(fish_, 0, which));
  }

 private:
  // One lane of one pool, before or after harvest opens.
  struct Rates {
    std::array<const Pack*, kMeasures> measures{};
    const Pack* recruit = nullptr;
    const Matrix* growth = nullptr;
    double opens = 0;
    bool open = false;
  };

  void write(const Pack* fish, double* out) {
    space_.expand(fish, out);
    for (int z = 0; space_.reduced() && z < species_.mesh.bins; ++z)
      out[z] = std::max(out[z], 0.0);
  }

  std::size_t slot(int pool, int i) const {
    return static_cast<std::size_t>(pool) * cases_.size + i;
  }
  Pack* in(Vector& all_lanes, int pool, int i) const {
    return &all_lanes[slot(pool, i) * packs_];
  }

  RIVERPOP_INLINE const Rates& rates(int pool, int i, int year) {
    Rates& own = rates_[slot(pool, i)];
    if (own.recruit == nullptr || own.open != (year >= own.opens))
      load(own, pool, cases_.rows[i], year);
    return own;
  }

  void load(Rates& own, int pool, int which, int year) {
    const Life& life = species_.pools[pool];
    own.opens = life.harvest_start.at(which);
    own.open = year >= own.opens;
    const auto measures = life.measures(which, own.open);
    for (int m = 0; m < kMeasures; ++m)
      own.measures[m] = space_.vector(measures[m]);
    own.recruit = space_.vector({life.recruit.at(which)});
    own.growth = space_.growth(pool, life.survivors(which, own.open));
  }

  // Sets aside the survivors.
  void thin(int pool, int i, int year, double spared) {
    const Pack* kept = rates(pool, i, year).measures[kSurvivors];
    const Pack* fish = in(fish_, pool, i);
    Pack* left = in(spare_, pool, i);
    const Pack share = flush(all(spared));
    for (std::size_t p = 0; p < packs_; ++p) {
      const Pack some = flush_signed(fish[p] * share);
      store(left[p], space_.reduced() ? some : flush(some * kept[p]));
    }
  }

  void grow() {
    const int last = species_.mesh.bins - 1;
    for (std::size_t first = 0, end = 1; first < rates_.size(); first = end++) {
      const Pack* left = &spare_[first * packs_];
      Pack* fish = &fish_[first * packs_];
      const Matrix* growth = rates_[first].growth;
      if (growth == nullptr) {
        numbers(fish)[0] = 0;
        std::copy_n(numbers(left), last, numbers(fish) + 1);
        numbers(fish)[last] += numbers(left)[last];
        continue;
      }
      while (end < rates_.size() && rates_[end].growth == growth) ++end;
      growth->apply(left, fish, static_cast<int>(end - first));
    }
  }

  void move(const Moves& moves) {
    for (int i = 0; i < cases_.size; ++i) {
      set_aside_movers(i);
      for (const Move& each : moves) {
        const Pack* movers = in(spare_, each.from, i);
        const double share = lane(each.share, i);
        add_scaled(-share, movers, in(fish_, each.from, i), packs_);
        add_scaled(share, movers, in(fish_, each.to, i), packs_);
      }
    }
    // Rounding could leave a little less than none where all have left.
    if (space_.reduced()) return;
    for (Pack& pack : fish_) pack = flush(pack);
  }

  void set_aside_movers(int i) {
    const double* mobility = species_.mobility.at(cases_.rows[i]);
    for (int pool = 0; pool < species_.count_pools(); ++pool) {
      const Pack* fish = in(fish_, pool, i);
      Pack* movers = in(spare_, pool, i);
      if (mobility == nullptr) {
        std::copy_n(fish, packs_, movers);
      } else {
        space_.multiply(mobility, fish, movers);
      }
    }
  }

  const Species& species_;
  Team& team_;
  Space space_;
  std::size_t packs_ = 0;
  unsigned steps_ = 0;
  Block cases_;
  std::vector<Rates> rates_;  // by pool, then lane, as the fish are
  Vector fish_, spare_, shares_;
};

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_LANES_DIRECT_H_
