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
        sums_(problem.species.size()) {}

  Detail detail(int year) const {
    const bool kept = year >= out_.first_year;
    return {kept, kept, true};
  }

  void see(int year, int index, const Member& member) {
    Sums& sums = sums_[index];
    if (year < last_year_) {
      sums.survivors =
          sums.survivors + where(~member.overflowed, member.census.survivors);
      sums.escaped =
          sums.escaped + where(~member.overflowed, member.census.escaped);
    }
    if (year < out_.first_year) return;
    add(sums, member, year);
    if (year == last_year_) write_summary(index);
    const std::size_t step = year - out_.first_year;
    if (!out_.series.empty()) write_series(step, index, member);
    if (out_.states.empty()) return;
    for (int i = 0; i < block_.size; ++i) {
      const std::size_t column = step + kept_ * block_.rows[i];
      member.population->copy_state(
          i, out_.states[index] + column * member.species.mesh.bins);
    }
  }

 private:
  struct Sums {
    Pack abundance, biomass, yield, lowest, highest, survivors, escaped;
  };

  void add(Sums& sums, const Member& member, int year) const {
    const Pack abundance = member.reported(member.census.abundance);
    if (year == out_.first_year) sums.lowest = abundance;
    sums.lowest = select(abundance < sums.lowest, abundance, sums.lowest);
    sums.highest = select(sums.highest < abundance, abundance, sums.highest);
    sums.abundance = sums.abundance + abundance;
    sums.biomass = sums.biomass + member.reported(member.census.biomass);
    sums.yield = sums.yield + member.reported_yield();
  }

  // Writes each lane to its place in an array [stride, species, row].
  void scatter(const Pack& values, double* out, int index,
               std::size_t stride) const {
    for (int i = 0; i < block_.size; ++i) {
      out[stride * (index + sums_.size() * block_.rows[i])] = lane(values, i);
    }
  }

  void write_summary(int index) const {
    const Sums& sums = sums_[index];
    const Pack years = all(static_cast<double>(kept_));
    const Pack values[Projection::kSummaries] = {
        sums.abundance / years,
        sums.biomass / years,
        sums.yield / years,
        sums.lowest,
        sums.highest,
        where(all(0) < sums.survivors, sums.escaped / sums.survivors)};
    for (int k = 0; k < Projection::kSummaries; ++k)
      scatter(values[k], out_.summary[k], index, 1);
  }

  void write_series(std::size_t step, int index, const Member& member) const {
    const Pack values[Projection::kSeries] = {
        member.reported(member.census.abundance),
        member.reported(member.census.biomass),
        member.reported_yield(),
        member.reported(member.recruits),
        member.stocked,
        member.reported(member.age0_density),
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
  simulate(problem, static_cast<int>(blocks.size()), team,
           [&](int task, Simulator& simulator) {
             Recorder recorder(problem, out, blocks[task]);
             simulator.run(blocks[task], recorder);
           });
}

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_LANES_PROJECTION_H_
