// The one year, for any number of species and pools of any kind: the census,
// each member's response to it, and the passage to the next.
#ifndef RIVERPOP_CORE_YEAR_SIMULATOR_H_
#define RIVERPOP_CORE_YEAR_SIMULATOR_H_

#include "core/shortcuts/cohort.h"
#include "core/year/member.h"

namespace riverpop::RIVERPOP_ISA {

// A thread's own state, reused from block to block.
class Simulator {
 public:
  Simulator(const Problem& problem, const ShapeTable& shapes, Team& team)
      : problem_(problem), team_(team), pools_(problem.pools()) {
    members_.reserve(problem.members());
    for (std::size_t s = 0; s < problem.species.size(); ++s) {
      const Species& species = problem.species[s];
      Group& group = groups_.emplace_back();
      if (species.by_cohort()) {
        group.fish = std::make_unique<CohortPopulation>(species, shapes[s]);
      } else {
        group.fish = std::make_unique<ClassPopulation>(species, team);
      }
      group.passages.assign(pools_, Passage{});
      for (int pool = 0; pool < pools_; ++pool)
        members_.emplace_back(species, pool, *group.fish);
      group.members = &members_[s * pools_];
    }
    for (Member& member : members_) connect(member);
  }

  void seed(std::uint64_t seed, int first_replicate) {
    for (Member& member : members_)
      member.seed(seed, first_replicate, problem_.shared_years);
  }

  void reset(const Block& block) {
    for (Group& group : groups_) group.fish->reset(block);
    for (Member& member : members_) member.reset(block);
  }

  std::vector<Member>& members() { return members_; }

  // The observer says what each census needs with detail(year), and is shown
  // each species in each year through see(year, species, members, pools).
  template <typename Observer>
  void run(const Block& block, Observer& observer) {
    reset(block);
    const int years = problem_.years;
    // The commonest run is so quick that loops and virtual calls would tell.
    if (members_.size() == 1 && problem_.species[0].by_cohort()) {
      run_years<CohortPopulation, true>(block, 0, years, years, observer);
    } else {
      run_years<Population, false>(block, 0, years, years, observer);
    }
  }

  // Takes the censuses from `first` to `last`, and goes on from each but `end`.
  template <typename Fish, bool kLone, typename Observer>
  void run_years(const Block& block, int first, int last, int end,
                 Observer& observer) {
    const int pools = kLone ? 1 : pools_;
    const int species = kLone ? 1 : static_cast<int>(groups_.size());
    Block cases = block;
    for (int year = first; year <= last; ++year) {
      if (year % 256 == 255) team_.checkpoint(static_cast<double>(year) / last);
      if (!kLone && problem_.by_year) {
        cases = Block::of(year, block.size);
        for (Group& group : groups_) group.fish->change(cases);
        for (Member& member : members_) member.change(cases);
      }
      const Detail detail = observer.detail(year);
      for (int k = 0; k < species * pools; ++k)
        members_[k].template take_census<Fish>(year, detail);
      for (int s = 0; s < species; ++s) {
        Group& group = groups_[s];
        for (int pool = 0; pool < pools; ++pool)
          group.members[pool].respond(year);
        observer.see(year, s, group.members, pools);
        if (year == end) continue;
        for (int pool = 0; pool < pools; ++pool)
          group.members[pool].pass(group.passages[pool]);
        if (!kLone && pools > 1) link(group, cases, year);
        if (group.members->species.held_at > 0) hold(group);
        static_cast<Fish&>(*group.fish)
            .advance(year, group.passages.data(), group.moves);
      }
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
      const auto add = [&](const std::vector<Numbers>& inputs,
                           std::vector<Member::Effect>& effects, int measure) {
        if (s >= inputs.size() || !inputs[s].any()) return;
        effects.push_back({Pack{}, &inputs[s], &from});
        from.needs |= wanting(measure);
      };
      add(member.life.on_recruits, member.on_recruits, kEggs);
      add(member.life.on_survival, member.on_survival, kBiomass);
      add(member.life.on_growth, member.on_growth, kBiomass);
    }
  }

  // Lets the wild recruits drift, and readies the survivors' moves.
  static void link(Group& group, const Block& cases, int year) {
    const Species& species = group.members->species;
    load_moves(species.drift, cases, year, group.moves);
    for (Move& move : group.moves)
      move.share = move.share * group.members[move.from].census[kRecruits];
    const auto join = [&](int pool, const Pack& fish) {
      Pack& wild = group.members[pool].census[kRecruits];
      wild = flush(wild + fish);
      group.passages[pool].recruits =
          flush(group.passages[pool].recruits + fish);
    };
    for (const Move& move : group.moves) {
      join(move.from, Pack{} - move.share);
      join(move.to, move.share);
    }
    load_moves(species.links, cases, year, group.moves);
  }

  void hold(Group& group) const {
    Pack fish = all(0);
    for (int pool = 0; pool < pools_; ++pool)
      fish = fish + group.members[pool].census[kAbundance];
    const Pack scale = select(
        all(0) < fish, all(group.members->species.held_at) / fish, all(1));
    for (Passage& passage : group.passages) {
      passage.spared = passage.spared * scale;
      passage.recruits = passage.recruits * scale;
    }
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

#endif  // RIVERPOP_CORE_YEAR_SIMULATOR_H_
