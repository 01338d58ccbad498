// Runs without chance: one projection, or one for each row of a grid.
#ifndef RIVERPOP_CORE_LANES_PROJECTION_H_
#define RIVERPOP_CORE_LANES_PROJECTION_H_

#include "core/lanes/simulator.h"

namespace riverpop::RIVERPOP_ISA {

class Recorder {
 public:
  Recorder(const Problem& problem, const Projection& out, const Block& block)
      : out_(out),
        block_(block),
        last_year_(problem.years),
        kept_(problem.years - out.first_year + 1),
        sums_(problem.members()) {}

  Detail detail(int year) const {
    constexpr Detail kEscape = wanting(kSurvivors) | wanting(kEscaped);
    return (year >= out_.first_year ? kEveryMeasure & ~kEscape : 0) |
           (checks_mesh(year) ? kEscape : 0);
  }

  void see(int year, int species, const Member* members, int pools) {
    for (int pool = 0; pool < pools; ++pool)
      see(year, species * pools + pool, members[pool]);
  }

 private:
  struct Sums {
    Census census;
    Pack lowest, highest;
  };

  // Escapes only feed a warning, so one year in ten serves where the years are
  // not reported.
  bool checks_mesh(int year) const {
    return year < last_year_ &&
           (!out_.series.empty() || (last_year_ - year) % 10 == 1);
  }

  void see(int year, int index, const Member& member) {
    Sums& sums = sums_[index];
    if (checks_mesh(year)) {
      for (const Measure m : {kSurvivors, kEscaped})
        sums.census[m] =
            sums.census[m] + where(~member.overflowed, member.census[m]);
    }
    if (year < out_.first_year) return;
    add(sums, member, year);
    if (year == last_year_) write_summary(index);
    const std::size_t step = year - out_.first_year;
    if (!out_.series.empty()) write_series(step, index, member);
    if (index == out_.surveyed) survey(year, member);
    if (out_.states.empty()) return;
    for (int i = 0; i < block_.size; ++i) {
      const std::size_t column = step + kept_ * block_.rows[i];
      member.population.copy_state(
          member.pool, i,
          out_.states[index] + column * member.species.mesh.bins);
    }
  }

  void survey(int year, const Member& member) const {
    member.population.add_shares(out_.caught);
    for (int i = 0; year == last_year_ && i < block_.size; ++i)
      member.population.copy_shares(
          i, out_.shares + out_.caught.size * block_.rows[i]);
  }

  void add(Sums& sums, const Member& member, int year) const {
    const Pack abundance = member.reported(member.census[kAbundance]);
    if (year == out_.first_year) sums.lowest = abundance;
    sums.lowest = select(abundance < sums.lowest, abundance, sums.lowest);
    sums.highest = select(sums.highest < abundance, abundance, sums.highest);
    for (const Measure m : {kAbundance, kBiomass})
      sums.census[m] = sums.census[m] + member.reported(member.census[m]);
    for (const Measure m : {kYield, kHarvested})
      sums.census[m] = sums.census[m] + member.landed(m);
  }

  // Writes each lane to its place in an array [stride, member, row].
  void scatter(const Pack& values, double* out, int index,
               std::size_t stride) const {
    for (int i = 0; i < block_.size; ++i) {
      out[stride * (index + sums_.size() * block_.rows[i])] = lane(values, i);
    }
  }

  void write_summary(int index) const {
    const Census& sums = sums_[index].census;
    const Pack years = all(static_cast<double>(kept_));
    const Pack values[Projection::kSummaries] = {
        sums[kAbundance] / years,
        sums[kBiomass] / years,
        sums[kYield] / years,
        sums_[index].lowest,
        sums_[index].highest,
        sums[kHarvested] / years,
        where(all(0) < sums[kSurvivors], sums[kEscaped] / sums[kSurvivors])};
    for (int k = 0; k < Projection::kSummaries; ++k)
      scatter(values[k], out_.summary[k], index, 1);
  }

  void write_series(std::size_t step, int index, const Member& member) const {
    const Pack values[Projection::kSeries] = {
        member.reported(member.census[kAbundance]),
        member.reported(member.census[kBiomass]),
        member.landed(kYield),
        member.landed(kHarvested),
        member.reported(member.recruits),
        member.stocked,
        member.reported(member.age0_density()),
        member.age0_survival};
    for (int k = 0; k < Projection::kSeries; ++k)
      scatter(values[k], out_.series[k] + step, index, kept_);
  }

  const Projection& out_;
  const Block& block_;
  int last_year_;
  std::size_t kept_;  // years recorded
  std::vector<Sums> sums_;
};

inline void project(const Problem& problem, const Projection& out, Team& team) {
  const std::vector<Block> blocks = make_blocks(problem, team.size());
  simulate<Simulator>(problem, static_cast<int>(blocks.size()), team,
                      [&](int task, Simulator& simulator) {
                        Recorder recorder(problem, out, blocks[task]);
                        simulator.run(blocks[task], recorder);
                      });
}

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_LANES_PROJECTION_H_
