// Runs without chance: one projection, or one for each row of a grid.
#ifndef RIVERPOP_CORE_RUNS_PROJECTION_H_
#define RIVERPOP_CORE_RUNS_PROJECTION_H_

#include "core/year/simulator.h"

namespace riverpop::RIVERPOP_ISA {

class Recorder {
 public:
  Recorder(const Problem& problem, const Projection& out, const Block& block)
      : out_(out),
        block_(block),
        last_year_(problem.years),
        kept_(problem.years - out.first_year + 1),
        detail_(wanting(out.wanted) | wanting(kAbundance)),
        sums_(problem.members()),
        totals_(sums_.size() * out.wanted.size()) {}

  Detail detail(int year) const {
    return (year >= out_.first_year ? detail_ : 0) |
           (checks_mesh(year) ? wanting(kSurvivors) | wanting(kEscaped) : 0);
  }

  void see(int year, int species, const Member* members, int pools) {
    for (int pool = 0; pool < pools; ++pool)
      see(year, species * pools + pool, members[pool]);
  }

 private:
  struct Sums {
    Pack survivors, escaped, lowest, highest;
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
      sums.survivors =
          sums.survivors + where(~member.overflowed, member.census[kSurvivors]);
      sums.escaped =
          sums.escaped + where(~member.overflowed, member.census[kEscaped]);
    }
    if (year < out_.first_year) return;
    const std::size_t step = year - out_.first_year;
    add(step, index, member);
    if (year == last_year_) write_summary(index);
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

  void add(std::size_t step, int index, const Member& member) {
    Sums& sums = sums_[index];
    const Pack abundance = member.report(kAbundance);
    if (step == 0) sums.lowest = abundance;
    sums.lowest = select(abundance < sums.lowest, abundance, sums.lowest);
    sums.highest = select(sums.highest < abundance, abundance, sums.highest);
    Pack* total = totals_.data() + index * out_.wanted.size();
    for (std::size_t k = 0; k < out_.wanted.size(); ++k) {
      const Pack value = member.report(out_.wanted[k]);
      store(total[k], total[k] + value);
      if (!out_.series.empty())
        scatter(value, out_.series[k] + step, index, kept_);
    }
  }

  // Writes each lane to its place in an array [stride, member, row].
  void scatter(const Pack& values, double* out, int index,
               std::size_t stride) const {
    for (int i = 0; i < block_.size; ++i) {
      out[stride * (index + sums_.size() * block_.rows[i])] = lane(values, i);
    }
  }

  void write_summary(int index) const {
    const Sums& sums = sums_[index];
    const Pack* total = totals_.data() + index * out_.wanted.size();
    for (double* out : out_.means)
      scatter(*total++ / all(static_cast<double>(kept_)), out, index, 1);
    scatter(sums.lowest, out_.lowest, index, 1);
    scatter(sums.highest, out_.highest, index, 1);
    scatter(where(all(0) < sums.survivors, sums.escaped / sums.survivors),
            out_.escaped, index, 1);
  }

  const Projection& out_;
  const Block& block_;
  int last_year_;
  std::size_t kept_;  // years recorded
  Detail detail_;
  std::vector<Sums> sums_;
  Vector totals_;  // by member, then report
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

#endif  // RIVERPOP_CORE_RUNS_PROJECTION_H_
