// The one year loop, for any number of species and pools of any kind.
#ifndef RIVERPOP_CORE_LANES_SIMULATOR_H_
#define RIVERPOP_CORE_LANES_SIMULATOR_H_

#include "core/lanes/cohort.h"
#include "core/lanes/member.h"

namespace riverpop::RIVERPOP_ISA {

// A thread's own state, reused from block to block.
class Simulator {
 public:
  Simulator(const Problem& problem, const ShapeTable& shapes, Team& team)
      : problem_(problem),

        team_(team),
        pools_(problem.pools()) {
    members_.reserve(problem.members());
    for (std::size_t s = 0; s < problem.species.size(); ++s) {
      const Species& species = problem.species[s];
      Group& group = groups_.emplace_back();
      if (species.by_cohort()) {
        group.fish = std::make_unique<CohortPopulation>(species, shapes[s]);
      } else {
        group.fish = std::make_unique<DirectPopulation>(species, team);
      }
      group.passages.assign(pools_, {all(1), Pack{}});
      for (int pool = 0; pool < pools_; ++pool)
        members_.emplace_back(species, pool, *group.fish);
      group.members = &members_[s * pools_];
    }
    for (Member& member : members_) connect(member);
  }

  void seed(std::uint64_t seed, int first_replicate) {
    for (Member& member : members_) {
      // Purposes are packed as pool, kind of chance, and species.
      const int own = member.pool << 16;
      const int place = problem_.shared_years ? 0 : own;
      const int stream = member.species.stream;
      member.recruitment.seed(seed, first_replicate, place + 2 * stream,
                              own + 2 * stream + 1);
      if (!member.hard) continue;
      member.hard_years.seed(seed, first_replicate,
                             place + (1 << 15) + 3 * stream);
    }
  }

  // The observer says what each census needs with detail(year), and is shown
  // each species in each year through see(year, species, members, pools).
  template <typename Observer>
  void run(const Block& block, Observer& observer) {
    for (Group& group : groups_) group.fish->reset(block);
    for (Member& member : members_) member.reset(block);
    // The commonest run is so quick that loops and virtual calls would tell.
    if (members_.size() == 1 && problem_.species[0].by_cohort()) {
      run_years<CohortPopulation, true>(block, observer);
    } else {
      run_years<Population, false>(block, observer);
    }
  }

 private:
  // One species, in all its pools.
  struct Group {
    std::unique_ptr<Population> fish;
    Member* members = nullptr;
    std::vector<Passage> passages;
    Moves moves;
  };

  void connect(Member& member) {
    for (std::size_t s = 0; s < groups_.size(); ++s) {
      Member& from = groups_[s].members[member.pool];
      const Numbers& on_recruits = member.life.on_recruits[s];
      const Numbers& on_survival = member.life.on_survival[s];
      if (on_recruits.any())
        member.on_recruits.push_back({Pack{}, &on_recruits, &from});
      if (!on_survival.any()) continue;
      member.on_survival.push_back({Pack{}, &on_survival, &from});
      from.needs |= wanting(kBiomass);
    }
  }

  template <typename Fish, bool kLone, typename Observer>
  void run_years(const Block& block, Observer& observer) {
    const int pools = kLone ? 1 : pools_;
    const int species = kLone ? 1 : static_cast<int>(groups_.size());
    const int years = problem_.years;
    Block cases = block;
    for (int year = 0; year <= years; ++year) {
      if (year % 256 == 255)
        team_.checkpoint(static_cast<double>(year) / years);
      if (!kLone && problem_.by_year) {
        cases = Block::of(year, block.size);
        for (Group& group : groups_) group.fish->change(cases);
        for (Member& member : members_) member.change(cases);
      }
      const Detail detail = observer.detail(year);
      for (int k = 0; k < species * pools; ++k) {
        Member& member = members_[k];
        Fish& fish = static_cast<Fish&>(member.population);
        if (year <= member.last_arrival) {
          fish.add_founders(
              member.pool, year,
              where(member.arrival == all(year), member.founders));
        }
        fish.count(kLone ? 0 : member.pool, year,
                   (detail | member.needs) & ~member.never, member.census);
        member.tally(year);
      }
      for (int s = 0; s < species; ++s) {
        Group& group = groups_[s];
        for (int pool = 0; pool < pools; ++pool)
          spawn(group.members[pool], year);
        observer.see(year, s, group.members, pools);
        if (year == years) continue;
        for (int pool = 0; pool < pools; ++pool)
          pass(group.members[pool], year, group.passages[pool]);
        const Species& inputs = group.members->species;
        if (!kLone && inputs.rare) keep_rare(group);
        if (!kLone && pools > 1) load_moves(inputs, cases, year, group.moves);
        static_cast<Fish&>(*group.fish)
            .advance(year, group.passages.data(), group.moves);
      }
    }
  }

  static RIVERPOP_INLINE void spawn(Member& member, int year) {
    Pack survival = member.base_survival * member.recruitment.draw(year);
    if (!member.on_recruits.empty()) {
      const Pack pressure = Member::pressure<true>(member.on_recruits);
      survival = member.life.saturates
                     ? survival / (all(1) + pressure)
                     : survival * exponential(all(0) - pressure);
    }
    store(member.age0_survival, survival);
  }

  static RIVERPOP_INLINE void pass(Member& member, int year, Passage& passage) {
    store(member.recruits, flush(member.age0 * member.age0_survival));
    store(passage.recruits, member.recruits);
    if (member.recruitment.stocks()) {
      member.stocked = member.recruitment.born().stocked;
      member.stockings = member.recruitment.born().stockings;
      passage.recruits = passage.recruits + member.stocked;
    }
    Pack spared = all(1);
    if (!member.on_survival.empty())
      spared =
          exponential(all(0) - Member::pressure<false>(member.on_survival));
    if (member.life.flat_harvest)
      spared = spared * (all(1) - member.taken(year));
    if (member.hard) spared = spared * member.hard_years.draw();
    store(passage.spared, spared);
  }

  void keep_rare(Group& group) const {
    Pack fish = all(0);
    for (int pool = 0; pool < pools_; ++pool)
      fish = fish + group.members[pool].census[kAbundance];
    const Pack scale = select(all(0) < fish, all(1) / fish, all(1));
    for (Passage& passage : group.passages)
      passage = {passage.spared * scale, passage.recruits * scale};
  }

  const Problem& problem_;
  Team& team_;
  int pools_;
  std::vector<Group> groups_;
  std::vector<Member> members_;
};

// Calls work(task, state) for every task, with a `State` for each thread.
template <typename State, typename Work, typename... More>
void simulate(const Problem& problem, int tasks, Team& team, const Work& work,
              const More&... more) {
  const ShapeTable shapes = trace_all_shapes(problem, team);
  std::vector<std::unique_ptr<State>> states(team.size());
  team.run(tasks, [&](int task, int thread) {
    if (!states[thread])
      states[thread] = std::make_unique<State>(problem, shapes, team, more...);
    work(task, *states[thread]);
  });
}

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_LANES_SIMULATOR_H_
