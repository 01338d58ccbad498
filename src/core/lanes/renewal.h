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
        last_age_(last_with_any(shapes.recruit[0])),
        ratio_(shapes.recruit[0].ratio),
        recruits_(last_age_ + years_ + kRun + 2),
        old_(years_ + kRun + 1) {
    const Life& life = problem.species[0].pools[0];
    births_ = series(shapes, life, kEggs,
                     life.fertility.at(0) * life.age0_survival.at(0));
    fish_ = series(shapes, life, kAbundance, 1);
    find_window();
  }

  // Calls see(year, fish) for every year. After an overflow the fish are huge
  // or not a number. `roughly` allows rounding at the scale of recent years'
  // fish.
  template <typename See>
  RIVERPOP_INLINE void run(std::uint64_t seed, int first_replicate,
                           bool roughly, const See& see) {
    chance_.seed(seed, first_replicate, 2 * stream_, 0);
    chance_.reset(Block::of(0, kLanes));
    chance_.draw_all(years_ + kRun, recruits() + 1);
    breed();
    if (roughly && window_ > 0) return slide(see);
    for (int year = 0; year <= years_; year += kRun) {
      Pack sums[kRun];
      sum_living(fish_, year, sums);
      RIVERPOP_FOR (k, kRun) {
        if (year + k <= years_) see(year + k, sums[k]);
        add_born(fish_, k, recruits()[year + k + 1], sums);
      }
    }
  }

 private:
  // Years summed side by side, so that no sum waits on its own last term.
  static constexpr int kRun = kWidth / 2;

  // A total for a recruit of each age through a run of years, and for all the
  // founders by year.
  struct Series {
    std::vector<std::array<double, kRun>> each;
    std::vector<double> founders;
    int first = 0;  // the first age with any
  };

  // The trace of a fish that dies out ends with ages of nothing.
  static int last_with_any(const Trace& trace) {
    int age = trace.last_age();
    while (trace.ratio == 0 && age > 0 && trace.pools[0][age] == Totals{})
      --age;
    return age;
  }

  Series series(const Shapes& shapes, const Life& life, Measure measure,
                double times) const {
    const auto by_age = [&](const Trace& trace, double size, int ages) {
      std::vector<double> out(ages);
      for (int age = 0; age < ages; ++age) {
        if (age > trace.last_age())
          size = size < kNegligible ? 0 : size * trace.ratio;
        out[age] = size *
                   trace.pools[0][std::min(age, trace.last_age())][measure] *
                   times;
      }
      return out;
    };
    const auto each = by_age(shapes.recruit[0], 1, last_age_ + kRun);
    Series out{
        {},
        by_age(shapes.founder[0], life.start_abundance.at(0), years_ + kRun)};
    out.each.resize(last_age_ + 1);
    for (int age = 0; age <= last_age_; ++age)
      std::copy_n(&each[age], kRun, out.each[age].begin());
    while (out.first < kRun && each[out.first] == 0) ++out.first;
    return out;
  }

  // Most matrices have one survival for every age, up to the last.
  void find_window() {
    const auto& each = fish_.each;
    if (ratio_ > 0 || last_age_ < 2 || each[0][0] != 1) return;
    survival_ = each[1][0];
    int age = 1;
    for (; age <= last_age_ && each[age][0] > 0; ++age) {
      if (std::abs(each[age][0] / each[age - 1][0] - survival_) > 1e-15) return;
    }
    const auto none = [](const auto& fish) { return fish[0] == 0; };
    if (std::all_of(each.begin() + age, each.end(), none)) window_ = age;
  }

  // Then a year's fish are the survivors and recruits, less the oldest.
  template <typename See>
  RIVERPOP_INLINE void slide(const See& see) {
    const Pack* now = recruits();
    const Pack* oldest = now - window_;
    const double* founders = fish_.founders.data();
    const Pack survival = all(survival_);
    const Pack leaving = all(-fish_.each[window_ - 1][0] * survival_);
    Pack fish = all(0);
    for (int year = 0, end = years_; year <= end; ++year) {
      const Pack added = multiply_add(oldest[year], leaving, now[year]);
      store(fish, multiply_add(fish, survival, added));
      see(year, fish + all(founders[year]));
    }
  }

  Pack* recruits() { return recruits_.data() + last_age_ + 1; }

  // What the fish alive in `year` add to a total, then and in the next years.
  RIVERPOP_INLINE void sum_living(const Series& series, int year, Pack* sums) {
    const Pack* now = recruits() + year;
    const auto* each = series.each.data();
    RIVERPOP_FOR (k, kRun) {
      store(sums[k], multiply_add(old_[year], all(each[last_age_][k]),
                                  all(series.founders[year + k])));
    }
    for (std::ptrdiff_t age = std::min(last_age_, year) - 1; age >= 0; --age) {
      RIVERPOP_FOR (k, kRun)
        store(sums[k], multiply_add(now[-age], all(each[age][k]), sums[k]));
    }
  }

  // Adds what those born after year `k` of a run add to the rest of it.
  static RIVERPOP_INLINE void add_born(const Series& series, int k,
                                       const Pack& born, Pack* sums) {
    RIVERPOP_FOR (age, kRun - k - 1) {
      Pack& sum = sums[k + 1 + age];
      if (age >= series.first)
        store(sum, multiply_add(born, all(series.each[0][age]), sum));
    }
  }

  // Turns each year's strength into its recruits.
  void breed() {
    Pack* now = recruits();
    for (int year = 0; year <= years_; year += kRun, now += kRun) {
      Pack sums[kRun];
      sum_living(births_, year, sums);
      RIVERPOP_FOR (k, kRun) {
        const Pack born = flush(sums[k] * now[k + 1]);
        store(now[k + 1], born);
        add_born(births_, k, born, sums);
      }
      Pack old = ratio_ == 0 ? now[kRun - last_age_] : old_[year];
      for (int k = 1; ratio_ > 0 && k <= kRun; ++k)
        store(old, multiply_add(old, all(ratio_), now[k - last_age_]));
      store(old_[year + kRun], flush(old));
    }
  }

  Recruitment chance_;
  int years_, stream_, last_age_;
  int window_ = 0;  // the ages counted, if all have one `survival_`
  double ratio_;
  Series births_, fish_;
  double survival_ = 0;
  Vector recruits_;  // by year, after some years of none
  Vector old_;       // recruits of the last age and older, as each run starts
};

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_LANES_RENEWAL_H_
