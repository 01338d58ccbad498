// The cohort reduction at its simplest: one species that nothing crowds, thins
// by chance or manages. Its recruits then obey a renewal equation, and chance,
// recruits and abundance each take one tight pass over the years.
#ifndef RIVERPOP_CORE_LANES_RENEWAL_H_
#define RIVERPOP_CORE_LANES_RENEWAL_H_

#include "core/lanes/recruitment.h"
#include "core/lanes/trace.h"

namespace riverpop::RIVERPOP_ISA {

class Renewal {
 public:
  static bool holds(const Problem& problem) {
    const Species& species = problem.species[0];
    const Life& life = species.pools[0];
    return problem.members() == 1 && problem.rows == 1 &&
           species.method == Method::kCohort && !species.hardship.any() &&
           !life.on_recruits[0].any() && !life.on_survival[0].any() &&
           !life.harvest_rate.any() && !life.arrival.any() &&
           life.start_eggs.size == 0 && life.kept.data == nullptr &&
           life.stocking.rule == Stocking::Rule::kNone;
  }

  Renewal(const Problem& problem, const Shapes& shapes)
      : chance_(problem.species[0].noise, problem.species[0].pools[0]),
        years_(problem.years),
        stream_(problem.species[0].stream),
        last_age_(shapes.recruit[0].last_age()),
        ratio_(shapes.recruit[0].ratio),
        recruits_(last_age_ + years_ + kRun + 1),
        old_(years_ + kRun + 1),
        fish_(old_.size()) {
    const Life& life = problem.species[0].pools[0];
    const double hatch = life.fertility.at(0) * life.age0_survival.at(0);
    for (const Totals& totals : shapes.recruit[0].pools[0])
      each_.push_back({totals[kEggs] * hatch, totals[kAbundance]});
    while (first_birth_ < last_age_ && each_[first_birth_].births == 0)
      ++first_birth_;
    const Trace& founder = shapes.founder[0];
    double size = life.start_abundance.at(0);
    for (int year = 0; year <= years_ + kRun; ++year) {
      if (year > founder.last_age())
        size = size < kNegligible ? 0 : size * founder.ratio;
      const Totals& totals =
          founder.pools[0][std::min(year, founder.last_age())];
      founders_.push_back(
          {size * totals[kEggs] * hatch, size * totals[kAbundance]});
    }
  }

  // Abundance in every year. After an overflow it is huge or not a number.
  const Pack* run(std::uint64_t seed, int first_replicate) {
    chance_.seed(seed, first_replicate, 2 * stream_, 0);
    chance_.reset(Block::of(0, kLanes));
    Pack* const strengths = fish_.data();
    chance_.draw_all(years_, strengths);
    const Pack* const recruits = recruits_.data() + last_age_;
    const Pack* const old = old_.data();
    const Each* const each = each_.data();
    const int last = last_age_;
    const int first = first_birth_;
    // No recruit spawns before age `first`, so that many years and one more
    // depend only on the past, and can be summed side by side.
    int year = 0;
    if (first >= kRun - 1) year = breed<kRun>(year, strengths);
    if (kRun > 3 && first == 2) year = breed<3>(year, strengths);
    if (kRun > 2 && first == 1) year = breed<2>(year, strengths);
    breed<1>(year, strengths);
    for (year = 0; year <= years_; year += kRun) {
      Pack sums[kRun];
      RIVERPOP_FOR (k, kRun) {
        store(sums[k], multiply_add(old[year + k], all(each[last].fish),
                                    all(founders_[year + k].fish)));
      }
      for (std::ptrdiff_t age = std::min(last, year + kRun) - 1; age >= 0;
           --age) {
        RIVERPOP_FOR (k, kRun) {
          store(sums[k], multiply_add(recruits[year + k - age],
                                      all(each[age].fish), sums[k]));
        }
      }
      RIVERPOP_FOR (k, kRun) store(fish_[year + k], sums[k]);
    }
    return fish_.data();
  }

 private:
  struct Each {
    double births, fish;
  };
  static constexpr int kRun = kWidth / 2;  // years summed side by side

  // Finds the recruits of the years after `year`, kYears at a time for as long
  // as that many are left. Those of the last age and older are also in `old`.
  template <int kYears>
  int breed(int year, const Pack* strengths) {
    Pack* const recruits = recruits_.data() + last_age_;
    Pack* const old = old_.data();
    const Each* const each = each_.data();
    const Each* const founders = founders_.data();
    const int last = last_age_;
    const int first = first_birth_;
    const Pack ratio = all(ratio_);
    for (const int end = years_; year + kYears <= end; year += kYears) {
      Pack births[kYears];
      RIVERPOP_FOR (k, kYears) {
        if (k > 0)
          store(old[year + k], flush(multiply_add(old[year + k - 1], ratio,
                                                  recruits[year + k - last])));
        store(births[k], multiply_add(old[year + k], all(each[last].births),
                                      all(founders[year + k].births)));
      }
      for (std::ptrdiff_t age = std::min(last, year + kYears) - 1; age >= first;
           --age) {
        RIVERPOP_FOR (k, kYears) {
          store(births[k], multiply_add(recruits[year + k - age],
                                        all(each[age].births), births[k]));
        }
      }
      RIVERPOP_FOR (k, kYears)
        store(recruits[year + k + 1], flush(births[k] * strengths[year + k]));
      store(old[year + kYears],
            flush(multiply_add(old[year + kYears - 1], ratio,
                               recruits[year + kYears - last])));
    }
    return year;
  }

  Recruitment chance_;
  int years_, stream_, last_age_;
  int first_birth_ = 0;
  double ratio_;
  std::vector<Each> each_, founders_;  // by age, and by year
  Vector recruits_, old_, fish_;       // by year; recruits start at `last_age_`
};

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_LANES_RENEWAL_H_
