// The exact cohort reduction.
//
// Every recruit enters with the same length distribution, and crowding only
// multiplies by a number, so all cohorts of one age have the same shape. Once
// each shape's totals are known, a year costs a few dot products over ages.
#ifndef RIVERPOP_CORE_LANES_COHORT_H_
#define RIVERPOP_CORE_LANES_COHORT_H_

#include "core/lanes/direct.h"

namespace riverpop::RIVERPOP_ISA {

// What remains of one fish, by years since it entered.
struct Totals {
  double eggs, biomass, abundance, yield, survivors, escaped;
};
struct Shapes {
  std::vector<Totals> recruit, founder;
};

inline Totals totals_in(const Census& census, int which) {
  return {
      lane(flush(census.eggs), which),      lane(flush(census.biomass), which),
      lane(flush(census.abundance), which), lane(flush(census.yield), which),
      lane(flush(census.survivors), which), lane(flush(census.escaped), which)};
}

// Follows one recruit in lane 0 and one founder in lane 1, uncrowded.
inline Shapes trace_shapes(DirectPopulation& fish, int row, int years) {
  fish.reset(Block::of(row, 2));
  fish.add_recruits(where(lane_numbers() == all(0), all(1)));
  fish.add_founders(0, where(lane_numbers() == all(1), all(1)));
  Shapes shapes;
  Census census{};
  for (int age = 0; age <= years; ++age) {
    if (age > 0) fish.advance(age, all(1), Pack{});
    fish.count(age, Detail{true, true, true}, census);
    shapes.recruit.push_back(totals_in(census, 0));
    shapes.founder.push_back(totals_in(census, 1));
  }
  return shapes;
}

// The shapes of every species that uses the reduction: [species][shape - 1].
using ShapeTable = std::vector<std::vector<Shapes>>;

inline ShapeTable trace_all_shapes(const Problem& problem, Team& team) {
  struct Task {
    int species, row;
  };
  const int count = static_cast<int>(problem.species.size());
  ShapeTable table(count);
  std::vector<Task> tasks;
  for (int s = 0; s < count; ++s) {
    if (problem.species[s].method != Method::kCohort) continue;
    const ByCase<int>& shape = problem.species[s].shape;
    table[s].resize(*std::max_element(shape.data, shape.data + shape.size));
    std::vector<bool> seen(table[s].size());
    for (int row = 0; row < static_cast<int>(shape.size); ++row) {
      if (!seen[shape.at(row) - 1]) tasks.push_back({s, row});
      seen[shape.at(row) - 1] = true;
    }
  }
  // A thread keeps its tracer, and so its kernel, while the species is the
  // same.
  std::vector<std::unique_ptr<DirectPopulation>> tracers(team.size());
  std::vector<int> tracing(team.size(), -1);
  team.run(static_cast<int>(tasks.size()), [&](int number, int thread) {
    const Task& task = tasks[number];
    const Species& species = problem.species[task.species];
    if (tracing[thread] != task.species) {
      tracers[thread] = std::make_unique<DirectPopulation>(species, team);
      tracing[thread] = task.species;
    }
    table[task.species][species.shape.at(task.row) - 1] =
        trace_shapes(*tracers[thread], task.row, problem.years);
  });
  return table;
}

class CohortPopulation final : public Population {
 public:
  CohortPopulation(const Species& species, const std::vector<Shapes>& shapes,
                   int years)
      : species_(species), all_shapes_(shapes) {
    recruits_.sizes.resize(years + 1);
    founders_.sizes.resize(years + 1);
    for (const Numbers& effect : species.on_survival)
      crowded_ = crowded_ || effect.any();
  }

  void reset(const Block& cases) override {
    recruits_.first = recruits_.end = founders_.first = founders_.end = 0;
    change(cases);
  }

  void change(const Block& cases) override {
    const Shapes& shapes = all_shapes_[species_.shape.at(cases.rows[0]) - 1];
    recruits_.by_age = shapes.recruit.data();
    founders_.by_age = shapes.founder.data();
  }

  void add_founders(int year, const Pack& fish) override {
    founders_.add(year, fish);
  }

  void count(int year, const Detail& detail, Census& census) override {
    sum<&Totals::eggs, &Totals::biomass>(year, census.eggs, census.biomass);
    if (detail.abundance) {
      sum<&Totals::abundance, &Totals::yield>(year, census.abundance,
                                              census.yield);
    }
    if (detail.escape) {
      sum<&Totals::survivors, &Totals::escaped>(year, census.survivors,
                                                census.escaped);
    }
  }

  void advance(int year, const Pack& crowding, const Pack& recruits) override {
    if (crowded_) {
      recruits_.thin(crowding);
      founders_.thin(crowding);
    }
    recruits_.add(year + 1, recruits);
  }

 private:
  // Cohorts that entered with one shape, in years `first` to `end - 1`.
  struct Cohorts {
    const Totals* by_age = nullptr;
    std::vector<Pack> sizes;  // by year of entry, less losses to crowding
    int first = 0, end = 0;

    void add(int year, const Pack& fish) {
      if (first == end) first = end = year;
      for (; end < year; ++end) sizes[end] = Pack{};
      sizes[end++] = flush(fish);
    }
    void thin(const Pack& crowding) {
      const Pack spared = flush(crowding);
      Pack* const stop = sizes.data() + end;
      for (Pack* size = sizes.data() + first; size != stop; ++size)
        *size = flush(*size * spared);
    }
  };

  // Two totals at a time fill the registers without spilling.
  template <double Totals::*kOne, double Totals::*kOther>
  void sum(int year, Pack& one, Pack& other) const {
    Pack a = all(0);
    Pack b = all(0);
    for (const Cohorts* cohorts : {&founders_, &recruits_}) {
      for (int entered = cohorts->first; entered < cohorts->end; ++entered) {
        const Totals& each = cohorts->by_age[year - entered];
        a = multiply_add(cohorts->sizes[entered], all(each.*kOne), a);
        b = multiply_add(cohorts->sizes[entered], all(each.*kOther), b);
      }
    }
    one = a;
    other = b;
  }

  const Species& species_;
  const std::vector<Shapes>& all_shapes_;
  bool crowded_ = false;
  Cohorts recruits_, founders_;
};

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_LANES_COHORT_H_
