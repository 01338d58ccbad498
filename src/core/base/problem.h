// What the engine is asked and what it answers, as views of plain arrays.
//
// Inputs come in "cases". A case is a grid row, or a year when the problem's
// parameters change by year. An input of size one serves every case.
//
// A "member" is one species in one pool of the river. Members are numbered
// through the pools of each species in turn.
#ifndef RIVERPOP_CORE_BASE_PROBLEM_H_
#define RIVERPOP_CORE_BASE_PROBLEM_H_

#include <algorithm>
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
// one, and the last class keeps its own. With two sexes, the females' classes
// come first, and then the same again for the males.
struct Mesh {
  int bins = 0;
  int each = 0;  // of one sex
  double lower = 0;
  double width = 0;

  bool shifts() const { return width == 0; }
  int first_of_sex(int bin) const { return bin < each ? 0 : each; }
  int older(int age) const {
    return age + 1 == each || age + 1 == bins ? age : age + 1;
  }
};

// How a species is carried from one year to the next: by the plain step, or by
// a shortcut that R/run-shortcuts.R has allowed.
enum class Method {
  kDirect,  // fish by class
  kBasis,   // fish in a small basis that spans what growth can give
  kCohort   // cohort sizes by age and pool, with one shape for each age
};

// What a member reports each year. R/model-reports.R names these in the same
// order. The first are the "measures": totals over the fish present.
enum Report {
  kEggs,
  kAbundance,
  kBiomass,
  kYield,
  kHarvested,
  kLegal,      // fish that the first fishery may keep
  kExploited,  // those of them that are landed within the year
  kLandedLength,
  kSurvivors,  // before crowding
  kEscaped,    // survivors that would leave the mesh
  kMaleAbundance,
  kMaleBiomass,
  kMaleYield,
  kMaleHarvested,
  kMeasures,
  kRecruits = kMeasures,  // wild fish that joined this census
  kAge0Density,           // in thousands
  kAge0Survival,          // after competition and chance
  kStocked,               // stocked fish that joined this census
  kStockings,             // 1 where a stocking was tried for it
  kCost,
  kBackfired,  // 1 where it left fewer recruits in all than none would have
  kLinf,
  kLimited,  // 1 where a fishery with a quota is open
  kShort,    // 1 where that is not met
  kRuled,    // 1 where a rule sets it
  kClosed,   // 1 where it sets it to zero
  kReports   // then come the counts by size, and then each fishery's own
};
enum FisheryReport {
  kOwnRate,
  kOwnHarvested,
  kOwnYield,
  kOwnLegal,
  kOwnExploited,
  kOwnShort,
  kFisheryReports
};

// A total is the fish times one vector, or two, summed. Null makes it zero.
using Factors = std::array<const double*, 2>;

struct Stocking {
  enum class Rule { kNone, kSchedule, kAfterGap };
  Rule rule = Rule::kNone;
  bool makes_strong_year = false;            // in place of adding `number` fish
  Numbers number, interval, start, success;  // `number` outlive their release
  Numbers crowded;  // the share of first-year crowding that is still ahead
  Numbers sd, cost;
  Columns entry;  // their shares by class, if not those of wild recruits
};

struct Fishery {
  bool all_year = false;
  bool in_fish = false;  // its quota counts fish, not kg
  Numbers rate;          // with a quota, the highest
  Numbers start, end, release_mortality;
  Numbers quota, share, floor, error, every;  // a number, a rule or neither
  Numbers bag, per_trip, trips, dispersion;   // may be empty
  Columns legal;  // by piece: 1 if it may be kept at the census
  // By piece: selectivity summed over the season while it may be kept, or not.
  Columns keepable, other;
  // By node: those sums so far, and the node's own part of the first.
  Numbers node_keepable, node_other, node_share;
};

// The fisheries of one member, and how its fish meet them. A fish is legal or
// not, so each class is cut into "pieces" at every limit. The first pieces are
// one of each class, in order.
struct Fisheries {
  std::vector<Fishery> each;
  Columns piece_class, piece_share, piece_length;  // these share one index
  // Fish of known age grow through an all-year season, so their catch is summed
  // over nodes in time, which come in groups of kNodes.
  static constexpr int kNodes = 8;
  ByCase<int> first_node;  // by column, then class; one more marks the end
  Numbers node_time, node_weight, node_length;
};

// Asymptotic length falls as biomass rises, and is `linf` at `anchor` kg.
struct CrowdedGrowth {
  Numbers gain, anchor, linf;  // empty for none
  // By class: its own `linf`, the share of the way there that a year takes it,
  // and how far it shrinks from beyond.
  Columns limit, closing, shrink;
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
struct MemberInputs {
  Columns growth, growth_sd;  // of length next year; these share one index
  Columns escape;             // share of survivors that would leave the mesh
  Columns survival, counted, eggs, weight, recruit, start;
  Columns male;      // 1 for a male's class; absent with one sex
  Columns mobility;  // multiplies every move out of this pool; may be absent
  std::vector<Columns> sizes;  // the share of each class at least that long
  // Harvest is either worked out each year, or else tabulated: for each fish
  // from `harvest_start`, its chance to survive, and what it adds to measures.
  Fisheries fisheries;
  Columns kept, yield, harvested, legal, exploited, landed_length;
  Numbers harvest_start;
  Numbers fertility, age0_survival, top_survival, start_abundance, arrival;
  Numbers start_eggs;  // for each founder, in place of its own; may be empty
  std::vector<Numbers> on_recruits, on_survival, on_growth;  // by species
  // Pressure x spares 1 / (1 + x) of the recruits, in place of exp(-x).
  bool saturates = false;
  Numbers ceiling;  // of strong years
  Stocking stocking;
  CrowdedGrowth crowded_growth;
  bool responds = false;  // R says that the stock reshapes its year

  const double* survivors(int which, bool open) const {
    return (open && kept.data != nullptr ? kept : survival).at(which);
  }
  std::array<Factors, kMeasures> measures(int which, bool open) const {
    const auto males = [&](const Columns& all, bool counts) -> Factors {
      return {counts && male.data != nullptr ? all.at(which) : nullptr,
              male.at(which)};
    };
    return {{{eggs.at(which)},
             {counted.at(which)},
             {weight.at(which)},
             {open ? yield.at(which) : nullptr},
             {open ? harvested.at(which) : nullptr},
             {open ? legal.at(which) : nullptr},
             {open ? exploited.at(which) : nullptr},
             {open ? landed_length.at(which) : nullptr},
             {survivors(which, open)},
             {escape.at(which), survivors(which, open)},
             males(counted, true),
             males(weight, true),
             males(yield, open),
             males(harvested, open)}};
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
  std::vector<MemberInputs> pools;
  std::vector<Link> links;  // of survivors
  std::vector<Link> drift;  // of wild recruits
  ByCase<int> shape;   // equal for cases whose cohorts are alike at every age
  ByCase<int> kernel;  // equal for cases that share kernels, or else a basis
  Noise noise;
  Hardship hardship;
  int stream = 0;  // names its random numbers, the same in every scenario
  // If above 0, the fish are rescaled to this many each year, so that abundance
  // shows the year's growth.
  double held_at = 0;

  int count_pools() const { return static_cast<int>(pools.size()); }
  bool by_cohort() const { return method == Method::kCohort; }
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
  int first_year = 0;
  std::vector<int> wanted;     // reports
  std::vector<double*> means;  // of each one wanted, [member, row]
  double* lowest = nullptr;    // abundance
  double* highest = nullptr;
  double* escaped = nullptr;    // the share of all survivors that left the mesh
  std::vector<double*> series;  // each [year, member, row]; may be empty
  std::vector<double*> states;  // by member [class, year, row]; may be empty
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
  std::uint64_t seed = 0;
  int first_replicate = 0;
  int replicates = 0;
  int all_replicates = 0;  // these take the problem's rows in equal runs
  int tile_size = 0;
  double threshold = 0;  // low is this share of the start, plus the minimum
  Numbers minimum;       // by species
  bool ever = true;
  Numbers first_fished, last_fished;  // years, by species; may be empty
  std::vector<int> wanted;            // reports
  std::vector<double*> sums;   // of those, and last of lows: [year, unit, tile]
  double* variance = nullptr;  // of yield over those years: [unit, tile]
  double* overflowed = nullptr;  // [unit, tile]
  double* abundance = nullptr;   // [replicate, year, unit]; may be null

  int tiles() const { return (replicates + tile_size - 1) / tile_size; }
  static int units(const Problem& problem) {
    const int species = static_cast<int>(problem.species.size());
    return problem.members() + (problem.pools() > 1 ? species : 0);
  }
};

// What harvest does to one fish of each class, at rates that never change. Each
// is [class, row], by measure: survival for kSurvivors. Null is not wanted.
using Fates = std::array<double*, kMeasures>;

// What remains of one fish, by years since it entered. Old cohorts converge to
// one shape, so once `settled` the totals just fall by `ratio` a year.
struct Trace {
  std::vector<std::array<double, kMeasures>> totals;
  double ratio = 0;
  bool settled = false;

  int last_age() const { return static_cast<int>(totals.size()) - 1; }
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

#endif  // RIVERPOP_CORE_BASE_PROBLEM_H_
