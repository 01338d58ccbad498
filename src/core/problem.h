// What the engine is asked and what it answers, as views of plain arrays.
//
// Inputs come in "cases". A case is a grid row, or a year when the problem's
// parameters change by year. An input of size one serves every case.
#ifndef RIVERPOP_CORE_PROBLEM_H_
#define RIVERPOP_CORE_PROBLEM_H_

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

// One vector over the bins for each case. Cases that agree share a column.
struct Pool {
  const double* columns = nullptr;
  std::size_t bins = 0;
  ByCase<int> index;  // from 1, as R counts

  const double* at(int which) const {
    return columns + bins * (index.at(which) - 1);
  }
};

struct Mesh {
  int bins = 0;
  double lower = 0;
  double width = 0;
};

// How a species is carried from one year to the next.
enum class Method { kDirect, kCohort, kLeslie };

struct Stocking {
  enum class Rule { kNone, kSchedule, kAfterGap };
  Rule rule = Rule::kNone;
  bool makes_strong_year = false;  // in place of adding `number` fish
  Numbers number, interval, start, success;
};

// Chance variation in age-0 survival.
struct Noise {
  enum class Kind { kNone, kStrongYears, kLognormal };
  Kind kind = Kind::kNone;
  double every = 1, ceiling = 1;
  double sd = 0, autocorrelation = 0;
};

struct Species {
  Method method = Method::kDirect;
  Mesh mesh;
  Pool growth;  // mean length next year
  Pool escape;  // share of survivors that would leave the mesh
  Pool survival, selectivity, eggs, weight, recruit, start;
  ByCase<int> shape;  // equal for cases whose cohorts are alike at every age
  Numbers growth_sd, fertility, age0_survival, start_abundance, arrival;
  Numbers harvest_rate, harvest_start;
  std::vector<Numbers> on_recruits, on_survival;  // effect of each species
  Stocking stocking;
  Noise noise;
  // Rescale to one fish each year, so that abundance is the year's growth.
  bool rare = false;
};

struct Problem {
  std::vector<Species> species;
  int rows = 1;
  int years = 0;
  bool by_year = false;
};

// Where projections are written. Results cover years `first_year` and later.
struct Projection {
  enum Summary {
    kMeanAbundance,
    kMeanBiomass,
    kMeanYield,
    kLowest,
    kHighest,
    kEscaped,  // share of the whole run's survivors that would leave the mesh
    kSummaries
  };
  enum Series {
    kAbundance,
    kBiomass,
    kYield,
    kRecruits,
    kStocked,
    kAge0Density,
    kAge0Survival,
    kSeries
  };
  int first_year = 0;
  std::vector<double*> summary;  // each [species, row]
  std::vector<double*> series;   // each [year, species, row]; may be empty
  std::vector<double*> states;   // by species [bin, year, row]; may be empty
};

// Replicates are tallied in tiles. The tiling is fixed by the caller, so sums
// do not depend on which thread or process runs which tile.
struct Viability {
  std::uint64_t seed = 0;
  int first_replicate = 0;
  int replicates = 0;
  int tile_size = 0;
  double threshold = 0;
  bool ever = true;
  double* low = nullptr;         // [year, species, tile]
  double* yield = nullptr;       // [year, species, tile]
  double* stockings = nullptr;   // [year, species, tile]
  double* overflowed = nullptr;  // [species, tile]
  double* abundance = nullptr;   // [replicate, year, species]; may be null

  int tiles() const { return (replicates + tile_size - 1) / tile_size; }
};

}  // namespace riverpop

#endif  // RIVERPOP_CORE_PROBLEM_H_
