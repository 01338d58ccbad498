// The plain step: every lane holds its fish as a vector for each pool, and
// lanes that grow alike pass through one matrix together. It is linear in the
// fish, of either sign, once the year's responses to the census are known.
#ifndef RIVERPOP_CORE_YEAR_CLASSES_H_
#define RIVERPOP_CORE_YEAR_CLASSES_H_

#include "core/shortcuts/space.h"
#include "core/year/fishing.h"

namespace riverpop::RIVERPOP_ISA {

class ClassPopulation final : public Population {
 public:
  ClassPopulation(const Species& species, Team& team)
      : species_(species), team_(team), space_(species, team) {
    for (const MemberInputs& life : species.pools)
      fishing_.emplace_back(life, species.mesh.bins);
  }

  void reset(const Block& cases) override {
    change(cases);
    packs_ = space_.packs();
    fish_.assign(rates_.size() * packs_, Pack{});
    spare_ = fish_;
    shares_.clear();
    for (Fishing& fishing : fishing_) fishing.reset(cases.size);
  }

  void change(const Block& cases) override {
    if (cases.size == cases_.size && cases.rows == cases_.rows) return;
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
    for (int i = 0; i < cases_.size; ++i) {
      const Rates& own = rates(pool, i, year);
      const Pack* fish = in(fish_, pool, i);
      for (int m = 0; m < kMeasures; ++m) {
        if ((detail >> m & 1) == 0) continue;
        numbers(&census[m])[i] =
            own.measures[m] == nullptr
                ? 0
                : std::max(dot(fish, own.measures[m], packs_), 0.0);
      }
      Pack* count = census.more.data();
      for (const Columns& size : species_.pools[pool].sizes) {
        numbers(count++)[i] =
            dot(fish, space_.vector({size.at(cases_.rows[i])}), packs_);
      }
    }
  }

  void land(int pool, int year, const Pack* survey, Census& census) override {
    for (int i = 0; i < cases_.size; ++i) {
      fishing_[pool].fish(cases_.rows[i], i, year, in(fish_, pool, i), survey,
                          census, in(spare_, pool, i));
    }
  }

  void advance(int year, const Passage* passages, const Moves& moves) override {
    if (++steps_ % 16 == 0 || packs_ > 64) team_.checkpoint();
    for (int pool = 0; pool < species_.count_pools(); ++pool) {
      for (int i = 0; i < cases_.size; ++i)
        thin(pool, i, year, lane(passages[pool].spared, i));
    }
    grow(passages);
    if (!moves.empty()) move(moves);
    for (int pool = 0; pool < species_.count_pools(); ++pool) {
      for (int i = 0; i < cases_.size; ++i) {
        add_scaled(lane(passages[pool].recruits, i),
                   rates(pool, i, year).recruit, in(fish_, pool, i), packs_);
        const double* entry =
            species_.pools[pool].stocking.entry.at(cases_.rows[i]);
        if (entry != nullptr)
          add(pool, i, lane(passages[pool].larger, i), entry);
      }
    }
  }

  void copy_state(int pool, int which, double* out) override {
    write(in(fish_, pool, which), out);
  }

  // As they are held, which may be in a basis.
  void copy_stored(int pool, int which, Vector& out) {
    const Pack* fish = in(fish_, pool, which);
    out.assign(fish, fish + packs_);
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

  void set_state(int pool, int which, const double* fish) override {
    std::copy_n(fish, species_.mesh.bins, numbers(in(fish_, pool, which)));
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
    const MemberInputs& life = species_.pools[pool];
    own.opens = life.harvest_start.at(which);
    own.open = year >= own.opens;
    const auto measures = life.measures(which, own.open);
    for (int m = 0; m < kMeasures; ++m)
      own.measures[m] = space_.vector(measures[m]);
    own.recruit = space_.vector({life.recruit.at(which)});
    own.growth = space_.growth(pool, life.survivors(which, own.open));
  }

  // Sets aside the survivors. Their chances are there already after land().
  void thin(int pool, int i, int year, double spared) {
    const Pack* fish = in(fish_, pool, i);
    Pack* left = in(spare_, pool, i);
    const Pack* kept = species_.pools[pool].fisheries.each.empty()
                           ? rates(pool, i, year).measures[kSurvivors]
                           : left;
    const Pack share = flush(all(spared));
    for (std::size_t p = 0; p < packs_; ++p) {
      const Pack some = flush_signed(fish[p] * share);
      store(left[p], space_.reduced() ? some : flush_signed(some * kept[p]));
    }
  }

  void grow(const Passage* passages) {
    const int last = species_.mesh.each - 1;
    const auto pool_of = [&](std::size_t slot) { return slot / cases_.size; };
    const auto crowded = [&](std::size_t slot) {
      return species_.pools[pool_of(slot)].crowded_growth.gain.size > 0;
    };
    for (std::size_t first = 0, end = 1; first < rates_.size(); first = end++) {
      const Pack* left = &spare_[first * packs_];
      Pack* fish = &fish_[first * packs_];
      const Matrix* growth = rates_[first].growth;
      if (growth == nullptr) {
        for (int age = 0; age < species_.mesh.bins; age += last + 1) {
          numbers(fish)[age] = 0;
          std::copy_n(numbers(left) + age, last, numbers(fish) + age + 1);
          numbers(fish)[age + last] += numbers(left)[age + last];
        }
      } else if (crowded(first)) {
        const int i = static_cast<int>(first % cases_.size);
        grow_crowded(species_.pools[pool_of(first)], cases_.rows[i],
                     lane(passages[pool_of(first)].linf, i), left, fish);
      } else {
        while (end < rates_.size() && rates_[end].growth == growth &&
               !crowded(end))
          ++end;
        growth->apply(left, fish, static_cast<int>(end - first));
      }
    }
  }

  // Towards this year's `linf`. Crowding stops growth, but shrinks no fish.
  void grow_crowded(const MemberInputs& life, int which, double linf,
                    const Pack* left, Pack* fish) {
    const Mesh& mesh = species_.mesh;
    const CrowdedGrowth& crowded = life.crowded_growth;
    const double factor = linf / crowded.linf.at(which);
    const double* limit = crowded.limit.at(which);
    const double* closing = crowded.closing.at(which);
    const double* shrink = crowded.shrink.at(which);
    const double* measured = life.growth.at(which);
    const double* sd = life.growth_sd.at(which);
    rows_.resize(mesh.each);
    std::fill_n(fish, packs_, Pack{});
    for (int sex = 0; sex < mesh.bins; sex += mesh.each) {
      for (int first = 0; first < mesh.each; first += kLanes) {
        // Spare lanes repeat the last class, with no fish.
        const int count = std::min(kLanes, mesh.each - first);
        const auto part = [&](const double* by_class) {
          return some_of(by_class + sex + first, count);
        };
        const Pack growing =
            where(lane_numbers() < all(count), part(numbers(left)));
        if (!any(~(growing == all(0)))) continue;
        const Pack bin = clamp(lane_numbers(), 0, count - 1) + all(first + 0.5);
        const Pack length = all(mesh.lower) + bin * all(mesh.width);
        const Pack gained =
            (all(factor) * part(limit) - length) * part(closing);
        const Pack mean =
            length + if_under(gained, all(0), part(shrink) * gained, gained);
        const Pack usual = part(measured);
        const Pack least = if_under(usual, length, usual, length);
        PassingColumns(mesh, if_under(mean, least, least, mean), part(sd))
            .spread(growing, rows_.data(), numbers(fish) + sex);
      }
    }
  }

  void move(const Moves& moves) {
    for (int i = 0; i < cases_.size; ++i) {
      leaving_.assign(species_.pools.size(), 0);
      for (const Move& each : moves) leaving_[each.from] += lane(each.share, i);
      for (int pool = 0; pool < species_.count_pools(); ++pool) {
        const double* mobility =
            species_.pools[pool].mobility.at(cases_.rows[i]);
        Pack* fish = in(fish_, pool, i);
        Pack* movers = in(spare_, pool, i);
        if (mobility == nullptr) {
          std::copy_n(fish, packs_, movers);
        } else {
          space_.multiply(mobility, fish, movers);
        }
        add_scaled(-std::min(leaving_[pool], 1.0), movers, fish, packs_);
      }
      for (const Move& each : moves) {
        add_scaled(lane(each.share, i), in(spare_, each.from, i),
                   in(fish_, each.to, i), packs_);
      }
    }
  }

  const Species& species_;
  Team& team_;
  Space space_;
  std::size_t packs_ = 0;
  unsigned steps_ = 0;
  Block cases_;
  std::vector<Rates> rates_;      // by pool, then lane, as the fish are
  std::vector<Fishing> fishing_;  // by pool
  std::vector<double> leaving_;
  Vector fish_, spare_, shares_, rows_;
};

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_YEAR_CLASSES_H_
