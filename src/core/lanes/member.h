// One species in one pool, in the course of a run.
#ifndef RIVERPOP_CORE_LANES_MEMBER_H_
#define RIVERPOP_CORE_LANES_MEMBER_H_

#include "core/lanes/hard-years.h"
#include "core/lanes/population.h"
#include "core/lanes/recruitment.h"

namespace riverpop::RIVERPOP_ISA {

struct Member {
  Member(const Species& kind, int place, Population& fish)
      : recruitment(kind.noise, kind.pools[place]),
        hard_years(kind.hardship),
        species(kind),
        life(kind.pools[place]),
        population(fish),
        pool(place),
        hard(kind.hardship.any()) {
    if (life.flat_harvest) needs |= wanting(kAbundance) | wanting(kBiomass);
    if (species.rare) needs |= wanting(kAbundance);
    if (life.kept.data == nullptr)
      never = wanting(kYield) | wanting(kHarvested);
    if (life.escape.data == nullptr)
      never |= wanting(kSurvivors) | wanting(kEscaped);
  }

  // The effect of one species on this one.
  struct Effect {
    Pack strength;
    const Numbers* input;
    const Member* from;
  };

  void reset(const Block& cases) {
    recruitment.reset(cases);
    if (hard) hard_years.reset(gather(life.top_survival, cases));
    census = Census{};
    overflowed = Bits{};
    recruits = stocked = stockings = Pack{};
    founders = gather(life.start_abundance, cases);
    if (life.start_eggs.size > 0)
      first_eggs = founders * gather(life.start_eggs, cases);
    arrival = gather(life.arrival, cases);
    last_arrival =
        *std::max_element(numbers(&arrival), numbers(&arrival) + kLanes);
    change(cases);
  }

  void change(const Block& cases) {
    recruitment.change(cases);
    harvest_rate = gather(life.harvest_rate, cases);
    harvest_start = gather(life.harvest_start, cases);
    fertility = gather(life.fertility, cases);
    base_survival = gather(life.age0_survival, cases);
    for (auto* effects : {&on_recruits, &on_survival}) {
      for (Effect& effect : *effects)
        effect.strength = gather(*effect.input, cases);
    }
  }

  // Completes the census that its population has counted.
  RIVERPOP_INLINE void tally(int year) {
    if (year <= last_arrival && life.start_eggs.size > 0)
      census[kEggs] = select(arrival == all(year), first_eggs, census[kEggs]);
    if (life.flat_harvest) {
      census[kHarvested] = census[kAbundance] * taken(year);
      census[kYield] = census[kBiomass] * taken(year);
    }
    // A lane that overflows stays flagged, and presses on the others with a
    // vast but finite weight, so that no NaN reaches them.
    const Pack size = census[kEggs] + census[kBiomass] + census[kAbundance];
    overflowed = overflowed | ~(size < all(kOverflow));
    store(age0, census[kEggs] * fertility);
  }

  RIVERPOP_INLINE Pack taken(int year) const {
    return where(harvest_start <= all(year), harvest_rate);
  }

  // The summed effects, by age-0 density or else by biomass.
  template <bool kByDensity>
  static RIVERPOP_INLINE Pack pressure(const std::vector<Effect>& effects) {
    Pack sum = all(0);
    for (const Effect& effect : effects) {
      const Member& from = *effect.from;
      const Pack amount =
          kByDensity ? from.age0_density() : from.census[kBiomass];
      sum = multiply_add(effect.strength,
                         select(from.overflowed, all(kOverflow), amount), sum);
    }
    return sum;
  }

  // In thousands.
  RIVERPOP_INLINE Pack age0_density() const { return age0 * all(1e-3); }

  // A total as the user sees it: infinite after overflow.
  RIVERPOP_INLINE Pack reported(const Pack& value) const {
    return select(overflowed, all(std::numeric_limits<double>::infinity()),
                  value);
  }
  RIVERPOP_INLINE Pack landed(Measure measure) const {
    return where(all(0) < harvest_rate, reported(census[measure]));
  }

  Census census{};
  Bits overflowed{};
  Pack age0{};
  Pack age0_survival{};  // after competition and chance
  Pack recruits{};       // wild fish that joined this census
  Pack stocked{};        // stocked fish that joined it
  Pack stockings{};      // 1 where a stocking was tried for it
  Pack fertility{}, base_survival{}, founders{}, first_eggs{}, arrival{};
  Pack harvest_rate{}, harvest_start{};
  Recruitment recruitment;
  HardYears hard_years;
  const Species& species;
  const Life& life;
  Population& population;
  std::vector<Effect> on_recruits, on_survival;  // none that is always zero
  double last_arrival = 0;
  int pool;
  Detail needs = wanting(kEggs);  // for the dynamics
  Detail never = 0;               // always zero, or not counted by class
  bool hard;
};

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_LANES_MEMBER_H_
