// One species in one pool, and how its year responds to the census.
#ifndef RIVERPOP_CORE_YEAR_MEMBER_H_
#define RIVERPOP_CORE_YEAR_MEMBER_H_

#include "core/year/hard-years.h"
#include "core/year/population.h"
#include "core/year/recruitment.h"

namespace riverpop::RIVERPOP_ISA {

class Member {
 public:
  Member(const Species& kind, int place, Population& fish)
      : species(kind),
        life(kind.pools[place]),
        population(fish),
        pool(place),
        hard_(kind.hardship.any()),
        fished_(!life.fisheries.each.empty()),
        stocked_young_(life.stocking.crowded.any()),
        recruitment_(kind.noise, life),
        hard_years_(kind.hardship) {
    if (species.held_at > 0) needs |= wanting(kAbundance);
    if (life.kept.data == nullptr) {
      never_ = wanting({kYield, kHarvested, kLegal, kExploited, kLandedLength});
    }
    if (life.escape.data == nullptr) never_ |= wanting({kSurvivors, kEscaped});
    census.more.resize(life.sizes.size() +
                       life.fisheries.each.size() * kFisheryReports);
  }

  // The effect of one species on this one.
  struct Effect {
    Pack strength;
    const Numbers* input;
    const Member* from;
  };

  // Purposes are packed as pool, kind of chance, and species.
  void seed(std::uint64_t seed, int first_replicate, bool shared_years) {
    const int own = pool << 16;
    const int place = shared_years ? 0 : own;
    const int stream = species.stream;
    recruitment_.seed(seed, first_replicate, place + 2 * stream,
                      own + 2 * stream + 1, place + (1 << 13) + stream);
    if (fished_) surveys_.seed(seed, first_replicate, own + (1 << 14) + stream);
    if (hard_)
      hard_years_.seed(seed, first_replicate, place + (1 << 15) + 3 * stream);
  }

  void reset(const Block& cases) {
    recruitment_.reset(cases);
    if (hard_) hard_years_.reset(gather(life.top_survival, cases));
    census.usual.fill(Pack{});
    overflowed = Bits{};
    founders = gather(life.start_abundance, cases);
    if (life.start_eggs.size > 0)
      first_eggs_ = founders * gather(life.start_eggs, cases);
    arrival = gather(life.arrival, cases);
    last_arrival_ =
        *std::max_element(numbers(&arrival), numbers(&arrival) + kLanes);
    change(cases);
  }

  void change(const Block& cases) {
    recruitment_.change(cases);
    fertility_ = gather(life.fertility, cases);
    age0_survival_ = gather(life.age0_survival, cases);
    for (auto* effects : {&on_recruits, &on_survival, &on_growth}) {
      for (Effect& effect : *effects)
        effect.strength = gather(*effect.input, cases);
    }
    if (recruitment_.stocks()) cost_ = gather(life.stocking.cost, cases);
    if (stocked_young_) {
      crowded_ = gather(life.stocking.crowded, cases);
      for (const Effect& effect : on_recruits) {
        if (effect.from != this) continue;
        per_recruit_ = where(all(0) < age0_survival_,
                             effect.strength * all(1e-3) / age0_survival_);
      }
    }
    if (on_growth.empty()) return;
    const Pack gain = gather(life.crowded_growth.gain, cases);
    empty_linf_ = gather(life.crowded_growth.linf, cases) * (all(1) + gain);
    per_kg_ = gain / gather(life.crowded_growth.anchor, cases);
  }

  // Puts these fish in the first lane, in place of any founders.
  void start_with(const double* fish) {
    population.set_state(pool, 0, fish);
    last_arrival_ = -std::numeric_limits<double>::infinity();
  }

  template <typename Fish>
  RIVERPOP_INLINE void take_census(int year, Detail detail) {
    Fish& fish = static_cast<Fish&>(population);
    const bool arriving = year <= last_arrival_;
    if (arriving)
      fish.add_founders(pool, year, where(arrival == all(year), founders));
    fish.count(pool, year, (detail | needs) & ~never_, census);
    if (arriving && life.start_eggs.size > 0)
      census[kEggs] = select(arrival == all(year), first_eggs_, census[kEggs]);
    if (fished_) land(year);
    // A lane that overflows stays flagged, and presses on the others with a
    // vast but finite weight, so that no NaN reaches them.
    const Pack size = census[kEggs] + census[kBiomass] + census[kAbundance];
    overflowed = overflowed | ~(size < all(kOverflow));
    store(age0_, census[kEggs] * fertility_);
    store(census[kAge0Density], age0_ * all(1e-3));
  }

  // Once every member has been counted: the year's recruitment and growth.
  RIVERPOP_INLINE void respond(int year) {
    Pack survival = age0_survival_ * recruitment_.draw(year);
    if (stocked_young_) {
      survival = survival * crowd_with_stocked();
    } else if (!on_recruits.empty()) {
      survival = survival * spares(pressure(on_recruits, kAge0Density));
    }
    store(census[kAge0Survival], survival);
    if (on_growth.empty()) return;
    census[kLinf] =
        empty_linf_ / (all(1) + per_kg_ * pressure(on_growth, kBiomass));
  }

  RIVERPOP_INLINE void pass(Passage& passage) {
    store(census[kRecruits], flush(age0_ * census[kAge0Survival]));
    store(passage.recruits, census[kRecruits]);
    if (recruitment_.stocks()) add_stocked(passage);
    Pack spared = all(1);
    if (!on_survival.empty())
      spared = exponential(all(0) - pressure(on_survival, kBiomass));
    if (hard_) spared = spared * hard_years_.draw();
    store(passage.spared, spared);
    if (!on_growth.empty()) passage.linf = census[kLinf];
  }

  // As the user sees it: a total is infinite after overflow.
  RIVERPOP_INLINE Pack report(int k) const {
    if (k >= kReports + static_cast<int>(census.more.size())) return Pack{};
    const bool landed = k == kYield || k == kHarvested;
    if (k > kAge0Density || (landed && !fished_ && (never_ & wanting(k)) != 0))
      return census[k];
    return select(overflowed, all(std::numeric_limits<double>::infinity()),
                  census[k]);
  }

  Census census;
  Bits overflowed{};
  Pack founders{}, arrival{};
  const Species& species;
  const MemberInputs& life;
  Population& population;
  // None that is always zero.
  std::vector<Effect> on_recruits, on_survival, on_growth;
  int pool;
  Detail needs = wanting(kEggs);  // for the dynamics

 private:
  // The effects, each times this report of its species, summed.
  static RIVERPOP_INLINE Pack pressure(const std::vector<Effect>& effects,
                                       Report report) {
    Pack sum = all(0);
    for (const Effect& effect : effects) {
      const Member& from = *effect.from;
      sum = multiply_add(
          effect.strength,
          select(from.overflowed, all(kOverflow), from.census[report]), sum);
    }
    return sum;
  }

  // The share of young fish that this much pressure spares.
  RIVERPOP_INLINE Pack spares(const Pack& pressure) const {
    return life.saturates ? all(1) / (all(1) + pressure)
                          : exponential(all(0) - pressure);
  }

  // The wild young meet part of their crowding alone, and the rest together
  // with the stocked. Returns the share of the wild that both spare.
  Pack crowd_with_stocked() {
    const Pack wild = pressure(on_recruits, kAge0Density);
    const Pack early = spares((all(1) - crowded_) * wild);
    const Pack stocked = per_recruit_ * recruitment_.born().released;
    stocked_spared_ =
        spares(crowded_ * ((life.saturates ? wild * early : wild) + stocked));
    const Pack bred = age0_ * age0_survival_;
    backfired_ =
        (bred * early + recruitment_.born().released) * stocked_spared_ <
        bred * spares(wild) * all(1 - 1e-9);
    return early * stocked_spared_;
  }

  void add_stocked(Passage& passage) {
    const YearClass& born = recruitment_.born();
    census[kStocked] = born.released * born.luck * stocked_spared_;
    census[kStockings] = born.stockings;
    census[kBackfired] = where(backfired_, all(1));
    census[kCost] = born.stockings * cost_;
    if (life.stocking.entry.data != nullptr) {
      passage.larger = census[kStocked];
    } else {
      passage.recruits = passage.recruits + census[kStocked];
    }
  }

  void land(int year) {
    if (species.noise.kind == Noise::Kind::kNone)
      return population.land(pool, year, nullptr, census);
    const Pack error = surveys_.normal();
    population.land(pool, year, &error, census);
  }

  double last_arrival_ = 0;
  Detail never_ = 0;  // always zero, or not counted by class
  bool hard_, fished_, stocked_young_;
  Pack age0_{}, first_eggs_{}, fertility_{}, age0_survival_{};
  Pack cost_{}, crowded_{}, stocked_spared_ = all(1);
  Pack per_recruit_{};  // the pressure of one fish that would reach age 1
  Bits backfired_{};
  Pack empty_linf_{}, per_kg_{};
  Recruitment recruitment_;
  HardYears hard_years_;
  Streams surveys_;
};

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_YEAR_MEMBER_H_
