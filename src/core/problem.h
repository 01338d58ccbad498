// What the engine is asked and what it answers, as views of plain arrays.
//
// Inputs come in "cases". A case is a grid row, or a year when the problem's
// parameters change by year. An input of size one serves every case.
//
// A "member" is one species in one pool of the river. Members are numbered
// through the pools of each species in turn.
#ifndef RIVERPOP_CORE_PROBLEM_H_
#define RIVERPOP_CORE_PROBLEM_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace riverpop {

// Smaller amounts become zero, so that no product of two is ever a denormal.
constexpr double kNegligible = 1e-150;
// Larger amounts count as overflow, and are reported as infinite.
constexpr double kOverflow = 1e250;

// One value for each case.
template <typename T>
struct ByCase {
  const T* data = nullptr;
  std::size_t size = 0;

  T at(int which) const { return data[size == 1 ? 0 : which]; }
  bool any() const {
    for (std::size_t i = 0; i < size; ++i) {
      if (data[i] != 0) return true;
    }
    return false;
  }
};
using Numbers = ByCase<double>;

// One vector over the classes for each case. Cases that agree share a column,
// so equal pointers mean equal vectors. An absent input gives null.
struct Columns {
  const double* data = nullptr;
  std::size_t size = 0;
  ByCase<int> index;  // from 1, as R counts

  const double* at(int which) const {
    return data == nullptr ? nullptr : data + size * (index.at(which) - 1);
  }
};

// Equal bins of length. With no width, the classes are ages: survivors move up
// one, and the last class keeps its own.
struct Mesh {
  int bins = 0;
  double lower = 0;
  double width = 0;

  bool shifts() const { return width == 0; }
};

// How a species is carried from one year to the next.
enum class Method {
  kDirect,  // fish by class
  kBasis,   // fish in a small basis that spans what growth can give
  kCohort,  // cohort sizes by age and pool, with one shape for each age
  kNatal    // cohort sizes by age and natal pool, each traced over the river
};

// Totals over the fish present.
enum Measure {
  kEggs,
  kAbundance,
  kBiomass,
  kYield,
  kHarvested,
  kSurvivors,  // before crowding
  kEscaped,    // survivors that would leave the mesh
  kMeasures
};

// A total is the fish times one vector, or two, summed. Null makes it zero.
using Factors = std::array<const double*, 2>;

struct Stocking {
  enum class Rule { kNone, kSchedule, kAfterGap };
  Rule rule = Rule::kNone;
  bool makes_strong_year = false;  // in place of adding `number` fish
  Numbers number, interval, start, success;
};

// Chance variation in age-0 survival.
struct Noise {
  enum class Kind { kNone, kStrongYears, kLognormal, kObserved };
  Kind kind = Kind::kNone;
  double every = 1;
  double sd = 0, autocorrelation = 0;
  Numbers observed;
};

// Chance variation in the survival of older fish.
struct Hardship {
  double sd = 0, chance = 0, kill = 0;

  bool any() const { return sd > 0 || chance * kill > 0; }
};

// One species in one pool.
struct Life {
  Columns growth, growth_sd;  // of length next year; these share one index
  Columns escape;             // share of survivors that would leave the mesh
  Columns survival, counted, eggs, weight, recruit, start;
  // For each fish once harvest has begun: the chance to survive, and the
  // number, weight and summed length landed.
  Columns kept, harvested, yield, landed_length;
  Numbers harvest_rate, harvest_start;
  bool flat_harvest = false;  // of every fish alike, and so not in the columns
  Numbers fertility, age0_survival, top_survival, start_abundance, arrival;
  Numbers start_eggs;  // for each founder, in place of its own; may be empty
  std::vector<Numbers> on_recruits, on_survival;  // effect of each species
  // Pressure x spares 1 / (1 + x) of the recruits, in place of exp(-x).
  bool saturates = false;
  Numbers ceiling;  // of strong years
  Stocking stocking;

  const double* survivors(int which, bool open) const {
    return (open && kept.data != nullptr ? kept : survival).at(which);
  }
  std::array<Factors, kMeasures> measures(int which, bool open) const {
    return {{{eggs.at(which)},
             {counted.at(which)},
             {weight.at(which)},
             {open ? yield.at(which) : nullptr},
             {open ? harvested.at(which) : nullptr},
             {survivors(which, open)},
             {escape.at(which), survivors(which, open)}}};
  }
};

// A move between pools. From the year `start`, a share of it is `blocked`.
struct Link {
  int from = 0, to = 0;
  Numbers share, blocked, start;
};

struct Species {
  Method method = Method::kDirect;
  Mesh mesh;
  std::vector<Life> pools;
  std::vector<Link> links;
  Columns mobility;    // multiplies every move, by class; may be absent
  ByCase<int> shape;   // equal for cases whose cohorts are alike at every age
  ByCase<int> kernel;  // equal for cases that share kernels, or else a basis
  Noise noise;
  Hardship hardship;
  int stream = 0;  // names its random numbers, the same in every scenario
  // Rescale to one fish each year, so that abundance is the year's growth.
  bool rare = false;

  int count_pools() const { return static_cast<int>(pools.size()); }
  bool by_cohort() const {
    return method == Method::kCohort || method == Method::kNatal;
  }
  // Cases that agree on this can share vector lanes.
  const ByCase<int>& key() const { return by_cohort() ? shape : kernel; }
};

struct Problem {
  std::vector<Species> species;
  int rows = 1;
  int years = 0;
  bool by_year = false;
  bool shared_years = true;  // every pool meets the same chance

  int pools() const { return species[0].count_pools(); }
  int members() const { return static_cast<int>(species.size()) * pools(); }
};

// Where projections are written. Results cover years `first_year` and later.
struct Projection {
  enum Summary {
    kMeanAbundance,
    kMeanBiomass,
    kMeanYield,
    kLowest,
    kHighest,
    kMeanHarvested,
    kShareEscaped,  // of the run's survivors, those that would leave the mesh
    kSummaries
  };
  enum Series {
    kFish,
    kWeight,
    kWeightLanded,
    kFishLanded,
    kRecruits,
    kStocked,
    kAge0Density,
    kAge0Survival,
    kSeries
  };
  int first_year = 0;
  std::vector<double*> summary;  // each [member, row]
  std::vector<double*> series;   // each [year, member, row]; may be empty
  std::vector<double*> states;   // by member [class, year, row]; may be empty
  // What a survey of one member would see: the sum over years of its fish, each
  // year over the number `caught`. Years with none, or an overflow, are left
  // out.
  int surveyed = -1;
  Columns caught;
  double* shares = nullptr;  // [class, row]
};

// Replicates are tallied in tiles. The tiling is fixed by the caller, so sums
// do not depend on which thread or process runs which tile. A "unit" is a
// member, or after each species' several pools, their sum.
struct Viability {
  enum Sum { kLow, kWeightLanded, kFishLanded, kStockings, kSums };
  std::uint64_t seed = 0;
  int first_replicate = 0;
  int replicates = 0;
  int all_replicates = 0;  // these take the problem's rows in equal runs
  int tile_size = 0;
  double threshold = 0;  // low is this share of the start, plus the minimum
  Numbers minimum;       // by species
  bool ever = true;
  std::vector<double*> sums;     // [year, unit, tile]; just kLow if unmanaged
  double* overflowed = nullptr;  // [unit, tile]
  double* abundance = nullptr;   // [replicate, year, unit]; may be null

  int tiles() const { return (replicates + tile_size - 1) / tile_size; }
  static int units(const Problem& problem) {
    const int species = static_cast<int>(problem.species.size());
    return problem.members() + (problem.pools() > 1 ? species : 0);
  }
};

// The growth matrix as `to` times the transpose of `from`: both [class, size].
struct GrowthFactors {
  int size = 0;
  std::vector<double> to, from;
};

// A species' step from one year to the next, in an orthonormal basis of all the
// states that its recruits can reach. Matrices are stored by column.
struct Reduced {
  int size = 0;
  std::vector<double> basis;  // [class, size]
  // For each pool: survival and growth, and those times mobility, if any.
  std::vector<std::vector<double>> step, mobile;
};

}  // namespace riverpop

#endif  // RIVERPOP_CORE_PROBLEM_H_
