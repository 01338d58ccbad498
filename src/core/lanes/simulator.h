// The one year loop, for any number of species of any kind.
#ifndef RIVERPOP_CORE_LANES_SIMULATOR_H_
#define RIVERPOP_CORE_LANES_SIMULATOR_H_

#include "core/lanes/cohort.h"
#include "core/lanes/leslie.h"
#include "core/lanes/recruitment.h"

namespace riverpop::RIVERPOP_ISA {

// One species in the course of a run.
struct Member {
  Member(const Species& inputs, std::unique_ptr<Population> fish)
      : recruitment(inputs), species(inputs), population(std::move(fish)) {}

  // The effect of one species on this one.
  struct Effect {
    Pack strength;
    std::size_t from;
  };

  Census census{};
  Bits overflowed{}, harvested{};
  Pack age0_density{};   // thousands of age-0 fish
  Pack age0_survival{};  // after competition and chance
  Pack recruits{};       // wild fish that joined this census
  Pack stocked{};        // stocked fish that joined it
  Pack stockings{};      // 1 where a stocking was tried for it
  Pack fertility{}, base_survival{}, founders{}, arrival{};
  Recruitment recruitment;
  const Species& species;
  std::unique_ptr<Population> population;
  std::vector<Effect> on_recruits, on_survival;  // none that is always zero
  double last_arrival = 0;

  // A total as the user sees it: infinite after overflow.
  RIVERPOP_INLINE Pack reported(const Pack& value) const {
    return select(overflowed, all(std::numeric_limits<double>::infinity()),
                  value);
  }
  RIVERPOP_INLINE Pack reported_yield() const {
    return where(harvested, reported(census.yield));
  }
};

// A thread's own state, reused from block to block.
class Simulator {
 public:
  Simulator(const Problem& problem, const ShapeTable& shapes, Team& team)
      : problem_(problem), team_(team) {
    members_.reserve(problem.species.size());
    for (std::size_t s = 0; s < problem.species.size(); ++s) {
      const Species& species = problem.species[s];
      Member& member =
          members_.emplace_back(species, make_population(species, shapes[s]));
      for (std::size_t from = 0; from < problem.species.size(); ++from) {
        if (species.on_recruits[from].any())
          member.on_recruits.push_back({Pack{}, from});
        if (species.on_survival[from].any())
          member.on_survival.push_back({Pack{}, from});
      }
    }
  }

  void seed(std::uint64_t seed, int first_replicate) {
    for (std::size_t s = 0; s < members_.size(); ++s) {
      members_[s].recruitment.seed(seed, first_replicate, static_cast<int>(s));
    }
  }

  // The observer says what each census needs with detail(year), and is shown
  // each species in each year through see(year, index, member).
  template <typename Observer>
  void run(const Block& block, Observer& observer) {
    for (Member& member : members_) reset(member, block);
    for (int year = 0; year <= problem_.years; ++year) {
      if (year % 64 == 63) {
        team_.checkpoint(static_cast<double>(year) / problem_.years);
      }
      const Detail detail = observer.detail(year);
      for (Member& member : members_) {
        if (problem_.by_year) change(member, Block::of(year, block.size));
        count(member, year, detail);
      }
      int index = 0;
      for (Member& member : members_) {
        const YearClass& born = member.recruitment.draw(year);
        member.age0_survival = member.base_survival * born.strength;
        if (!member.on_recruits.empty()) {
          member.age0_survival =
              member.age0_survival * spared<true>(member.on_recruits);
        }
        observer.see(year, index++, member);
        if (year < problem_.years) advance(member, year, born);
      }
    }
  }

 private:
  std::unique_ptr<Population> make_population(
      const Species& species, const std::vector<Shapes>& shapes) {
    if (species.method == Method::kLeslie)
      return std::make_unique<LesliePopulation>(species);
    if (species.method == Method::kCohort) {
      return std::make_unique<CohortPopulation>(species, shapes,
                                                problem_.years);
    }
    return std::make_unique<DirectPopulation>(species, team_);
  }

  static void reset(Member& member, const Block& cases) {
    member.population->reset(cases);
    member.recruitment.reset(cases);
    member.census = Census{};
    member.overflowed = Bits{};
    member.recruits = member.stocked = member.stockings = Pack{};
    member.founders = gather(member.species.start_abundance, cases);
    member.arrival = gather(member.species.arrival, cases);
    const double* arrivals = numbers(&member.arrival);
    member.last_arrival = *std::max_element(arrivals, arrivals + kLanes);
    change(member, cases);
  }

  static void change(Member& member, const Block& cases) {
    const Species& species = member.species;
    member.population->change(cases);
    member.recruitment.change(cases);
    member.harvested = all(0) < gather(species.harvest_rate, cases);
    member.fertility = gather(species.fertility, cases);
    member.base_survival = gather(species.age0_survival, cases);
    for (auto& effect : member.on_recruits)
      effect.strength = gather(species.on_recruits[effect.from], cases);
    for (auto& effect : member.on_survival)
      effect.strength = gather(species.on_survival[effect.from], cases);
  }

  static RIVERPOP_INLINE void count(Member& member, int year,
                                    const Detail& detail) {
    if (year <= member.last_arrival) {
      member.population->add_founders(
          year, where(member.arrival == all(year), member.founders));
    }
    Census& census = member.census;
    member.population->count(year, detail, census);
    // A lane that overflows stays flagged, and presses on the others with a
    // vast but finite weight, so that no NaN reaches them.
    const Pack limit = all(kOverflow);
    member.overflowed =
        member.overflowed |
        ~(census.eggs + census.biomass + census.abundance < limit);
    member.age0_density = select(member.overflowed, limit,
                                 census.eggs * member.fertility * all(1e-3));
  }

  // The share that survives competition, by age-0 density or else by biomass.
  template <bool kByDensity>
  RIVERPOP_INLINE Pack
  spared(const std::vector<Member::Effect>& effects) const {
    Pack pressure = all(0);
    for (const auto& effect : effects) {
      const Member& from = members_[effect.from];
      const Pack amount = kByDensity ? from.age0_density
                                     : select(from.overflowed, all(kOverflow),
                                              from.census.biomass);
      pressure = multiply_add(effect.strength, amount, pressure);
    }
    return exponential(all(0) - pressure);
  }

  RIVERPOP_INLINE void advance(Member& member, int year,
                               const YearClass& born) {
    Pack crowding = all(1);
    if (!member.on_survival.empty())
      crowding = spared<false>(member.on_survival);
    member.recruits =
        flush(member.census.eggs * member.fertility * member.age0_survival);
    if (member.species.rare) {
      const Pack& abundance = member.census.abundance;
      const Pack scale = where(all(0) < abundance, all(1) / abundance);
      crowding = crowding * scale;
      member.recruits = member.recruits * scale;
    }
    store(member.stocked, born.stocked);
    store(member.stockings, born.stockings);
    member.population->advance(year, crowding, member.recruits + born.stocked);
  }

  const Problem& problem_;
  Team& team_;
  std::vector<Member> members_;
};

// Calls work(task, simulator) for every task, with a simulator for each thread.
template <typename Work>
void simulate(const Problem& problem, int tasks, Team& team, const Work& work) {
  const ShapeTable shapes = trace_all_shapes(problem, team);
  std::vector<std::unique_ptr<Simulator>> simulators(team.size());
  team.run(tasks, [&](int task, int thread) {
    if (!simulators[thread])
      simulators[thread] = std::make_unique<Simulator>(problem, shapes, team);
    work(task, *simulators[thread]);
  });
}

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_LANES_SIMULATOR_H_
