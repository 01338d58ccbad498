// The fish of one species in every pool and lane, however they are stored.
#ifndef RIVERPOP_CORE_YEAR_POPULATION_H_
#define RIVERPOP_CORE_YEAR_POPULATION_H_

#include "core/vectors/pack.h"

namespace riverpop::RIVERPOP_ISA {

// A member's reports. Its population counts the measures that are asked for,
// and any that come after kReports.
struct Census {
  std::array<Pack, kReports> usual{};
  std::vector<Pack> more;

  RIVERPOP_INLINE Pack& operator[](int k) {
    return k < kReports ? usual[k] : more[k - kReports];
  }
  RIVERPOP_INLINE const Pack& operator[](int k) const {
    return k < kReports ? usual[k] : more[k - kReports];
  }
};

// The measures that a census must count, a bit for each.
using Detail = unsigned;
constexpr Detail wanting(int report) {
  return report < kMeasures ? 1U << report : 0;
}
constexpr Detail kEveryMeasure = (1U << kMeasures) - 1;

inline Detail wanting(const std::vector<int>& reports) {
  Detail detail = 0;
  for (const int report : reports) detail |= wanting(report);
  return detail;
}

// What happens to one pool's fish between censuses, beyond their own rates.
struct Passage {
  Pack spared;    // the share of survivors, after competition and chance
  Pack recruits;  // who join after the others have moved
  Pack larger;    // stocked fish that join with shares of their own
  Pack linf;      // this year's, where growth is crowded
};

// The share of fish that make each of a species' moves this year.
struct Move {
  Pack share;
  int from, to;
};
using Moves = std::vector<Move>;

inline void load_moves(const std::vector<Link>& links, const Block& cases,
                       int year, Moves& moves) {
  moves.clear();
  for (const Link& link : links) {
    const Pack blocked = where(gather(link.start, cases) <= all(year),
                               gather(link.blocked, cases));
    moves.push_back(
        {gather(link.share, cases) * (all(1) - blocked), link.from, link.to});
  }
}

// A year calls add_founders() if any arrive, count(), land() if its harvest is
// not tabulated, and then advance().
class Population {
 public:
  Population() = default;
  Population(const Population&) = delete;
  Population& operator=(const Population&) = delete;
  virtual ~Population() = default;

  // Empties the population, and takes on each lane's inputs.
  virtual void reset(const Block& cases) = 0;
  // Takes on other inputs in mid-run, keeping the fish, if stored by class.
  virtual void change(const Block& /*cases*/) {}
  virtual void add_founders(int pool, int year, const Pack& fish) = 0;
  virtual void count(int pool, int year, Detail detail, Census& census) = 0;
  // `survey` is the year's standard normal error, if a rule is to meet any.
  virtual void land(int /*pool*/, int /*year*/, const Pack* /*survey*/,
                    Census& /*census*/) {}
  // Harvest, death, growth and moves, with a passage for each pool.
  virtual void advance(int year, const Passage* passages,
                       const Moves& moves) = 0;
  // Writes one lane's fish by class, unless they are stored by cohort.
  virtual void copy_state(int /*pool*/, int /*which*/, double* /*out*/) {}
  virtual void set_state(int /*pool*/, int /*which*/, const double* /*in*/) {}
  // Likewise sums the first pool's fish, each year over the number `caught`.
  virtual void add_shares(const Columns& /*caught*/) {}
  virtual void copy_shares(int /*which*/, double* /*out*/) {}
};

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_YEAR_POPULATION_H_
