// The fish of one species in each lane of a block, however they are stored.
#ifndef RIVERPOP_CORE_LANES_POPULATION_H_
#define RIVERPOP_CORE_LANES_POPULATION_H_

#include "core/lanes/pack.h"

namespace riverpop::RIVERPOP_ISA {

// Totals over the fish present. A census may leave stale what was not asked.
struct Census {
  Pack eggs, biomass;  // as far as the dynamics need them
  Pack abundance, yield;
  Pack survivors, escaped;  // before crowding; those that would leave the mesh
};
// What a census must count, beyond what the dynamics need.
struct Detail {
  bool abundance;  // and yield
  bool biomass;
  bool escape;  // and survivors
};

// A year calls add_founders() if any arrive, then count(), then advance().
class Population {
 public:
  Population() = default;
  Population(const Population&) = delete;
  Population& operator=(const Population&) = delete;
  virtual ~Population() = default;

  // Empties the population, and takes on each lane's inputs.
  virtual void reset(const Block& cases) = 0;
  // Takes on other inputs in mid-run, keeping the fish.
  virtual void change(const Block& cases) = 0;
  virtual void add_founders(int year, const Pack& fish) = 0;
  virtual void count(int year, const Detail& detail, Census& census) = 0;
  // Harvest, death and growth, with `crowding` the share that competition
  // spares. Then `recruits` join.
  virtual void advance(int year, const Pack& crowding,
                       const Pack& recruits) = 0;
  // Writes one lane's fish by bin, if they are stored that way.
  virtual void copy_state(int /*which*/, double* /*out*/) const {}
};

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_LANES_POPULATION_H_
