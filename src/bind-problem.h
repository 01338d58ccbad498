// Views the lists that R/run-problem.R builds as the core's structs. Nothing is
// copied, so the lists must outlive the views.
#ifndef RIVERPOP_BIND_PROBLEM_H_
#define RIVERPOP_BIND_PROBLEM_H_

#include <Rcpp/Lightest>
#include <cstring>
#include <string>

#include "core/base/problem.h"
#include "core/base/team.h"

namespace riverpop::bind {

// NULL if there is none.
inline SEXP field(SEXP list, const char* name) {
  SEXP names = Rf_getAttrib(list, R_NamesSymbol);
  const R_xlen_t size = Rf_xlength(names);
  const SEXP* each = size > 0 ? STRING_PTR_RO(names) : nullptr;
  for (R_xlen_t i = 0; i < size; ++i) {
    const char* own = CHAR(each[i]);
    if (*own == *name && std::strcmp(own, name) == 0)
      return VECTOR_ELT(list, i);
  }
  return R_NilValue;
}

inline double number(SEXP list, const char* name) {
  return Rf_asReal(field(list, name));
}

inline int whole(SEXP list, const char* name) {
  return Rf_asInteger(field(list, name));
}

// R names an enumerator by its position, from 1.
template <typename Enum>
Enum choice(SEXP list, const char* name) {
  return static_cast<Enum>(whole(list, name) - 1);
}

inline Numbers as_numbers(SEXP x) {
  if (Rf_isNull(x)) return {};
  if (TYPEOF(x) != REALSXP) Rcpp::stop("The engine needs a double vector.");
  return {REAL(x), static_cast<std::size_t>(Rf_xlength(x))};
}

inline ByCase<int> as_indices(SEXP x) {
  if (Rf_isNull(x)) return {};
  if (TYPEOF(x) != INTSXP) Rcpp::stop("The engine needs an integer vector.");
  return {INTEGER(x), static_cast<std::size_t>(Rf_xlength(x))};
}

inline Numbers numbers(SEXP list, const char* name) {
  return as_numbers(field(list, name));
}

inline bool flag(SEXP list, const char* name) {
  return Rf_asLogical(field(list, name)) == 1;
}

inline Columns as_columns(SEXP x) {
  if (Rf_isNull(x)) return {};
  SEXP values = field(x, "columns");
  return {as_numbers(values).data, static_cast<std::size_t>(Rf_nrows(values)),
          as_indices(field(x, "index"))};
}

inline Columns columns(SEXP list, const char* name) {
  return as_columns(field(list, name));
}

inline Mesh as_mesh(SEXP x) {
  const int bins = whole(x, "bins");
  return {bins, flag(x, "sexed") ? bins / 2 : bins, number(x, "lower"),
          number(x, "width")};
}

// R passes a 64-bit seed as two whole numbers.
inline std::uint64_t as_seed(SEXP x) {
  const Numbers halves = as_numbers(x);
  if (halves.size != 2) Rcpp::stop("The engine needs a seed of two numbers.");
  return static_cast<std::uint64_t>(halves.at(0)) << 32 |
         static_cast<std::uint64_t>(halves.at(1));
}

inline Stocking as_stocking(SEXP x) {
  if (Rf_isNull(x)) return {};
  return {choice<Stocking::Rule>(x, "rule"),
          whole(x, "makes_strong_year") != 0,
          numbers(x, "number"),
          numbers(x, "interval"),
          numbers(x, "start"),
          numbers(x, "success"),
          numbers(x, "crowded"),
          numbers(x, "sd"),
          numbers(x, "cost"),
          columns(x, "entry")};
}

inline CrowdedGrowth as_crowded_growth(SEXP x) {
  return {numbers(x, "gain"),  numbers(x, "anchor"),  numbers(x, "linf"),
          columns(x, "limit"), columns(x, "closing"), columns(x, "shrink")};
}

inline Noise as_noise(SEXP x) {
  if (Rf_isNull(x)) return {};
  return {choice<Noise::Kind>(x, "kind"), number(x, "every"), number(x, "sd"),
          number(x, "autocorrelation"), numbers(x, "observed")};
}

inline Hardship as_hardship(SEXP x) {
  if (Rf_isNull(x)) return {};
  return {number(x, "sd"), number(x, "chance"), number(x, "kill")};
}

// The result of `convert` for each element of a list.
template <typename T>
std::vector<T> each(SEXP list, const char* name, T (*convert)(SEXP)) {
  SEXP x = field(list, name);
  std::vector<T> out;
  for (R_xlen_t i = 0; i < Rf_xlength(x); ++i)
    out.push_back(convert(VECTOR_ELT(x, i)));
  return out;
}

inline Fishery as_fishery(SEXP x) {
  return {flag(x, "all_year"),
          flag(x, "in_fish"),
          numbers(x, "rate"),
          numbers(x, "start"),
          numbers(x, "end"),
          numbers(x, "release_mortality"),
          numbers(x, "quota"),
          numbers(x, "quota.share"),
          numbers(x, "quota.floor"),
          numbers(x, "quota.error"),
          numbers(x, "quota.every"),
          numbers(x, "bag.limit"),
          numbers(x, "bag.per_trip"),
          numbers(x, "bag.trips"),
          numbers(x, "bag.dispersion"),
          columns(x, "legal"),
          columns(x, "keepable"),
          columns(x, "other"),
          numbers(x, "node_keepable"),
          numbers(x, "node_other"),
          numbers(x, "node_share")};
}

inline Fisheries as_fisheries(SEXP x) {
  return {each(x, "each", as_fishery),        columns(x, "piece_class"),
          columns(x, "piece_share"),          columns(x, "piece_length"),
          as_indices(field(x, "first_node")), numbers(x, "node_time"),
          numbers(x, "node_weight"),          numbers(x, "node_length")};
}

inline MemberInputs as_member(SEXP x) {
  MemberInputs life;
  life.growth = columns(x, "growth");
  life.growth_sd = columns(x, "growth_sd");
  life.escape = columns(x, "escape");
  life.survival = columns(x, "survival");
  life.counted = columns(x, "counted");
  life.eggs = columns(x, "eggs");
  life.weight = columns(x, "weight");
  life.recruit = columns(x, "recruit");
  life.start = columns(x, "start");
  life.kept = columns(x, "kept");
  life.harvested = columns(x, "harvested");
  life.yield = columns(x, "yield");
  life.landed_length = columns(x, "landed_length");
  life.legal = columns(x, "legal");
  life.exploited = columns(x, "exploited");
  life.male = columns(x, "male");
  life.mobility = columns(x, "mobility");
  life.sizes = each(x, "sizes", as_columns);
  life.fisheries = as_fisheries(field(x, "fisheries"));
  life.harvest_start = numbers(x, "harvest_start");
  life.fertility = numbers(x, "fertility");
  life.age0_survival = numbers(x, "age0_survival");
  life.top_survival = numbers(x, "top_survival");
  life.start_abundance = numbers(x, "start_abundance");
  life.start_eggs = numbers(x, "start_eggs");
  life.arrival = numbers(x, "arrival");
  life.ceiling = numbers(x, "ceiling");
  life.saturates = flag(x, "saturates");
  life.responds = flag(x, "responds");
  life.on_recruits = each(x, "on_recruits", as_numbers);
  life.on_survival = each(x, "on_survival", as_numbers);
  life.on_growth = each(x, "on_growth", as_numbers);
  life.crowded_growth = as_crowded_growth(field(x, "crowded_growth"));
  life.stocking = as_stocking(field(x, "stocking"));
  return life;
}

inline Link as_link(SEXP x) {
  return {whole(x, "from") - 1, whole(x, "to") - 1, numbers(x, "share"),
          numbers(x, "blocked"), numbers(x, "start")};
}

inline Species as_species(SEXP x) {
  Species species;
  species.method = choice<Method>(x, "method");
  species.mesh = as_mesh(field(x, "mesh"));
  species.pools = each(x, "pools", as_member);
  species.links = each(x, "links", as_link);
  species.drift = each(x, "drift", as_link);
  species.shape = as_indices(field(x, "shape"));
  species.kernel = as_indices(field(x, "kernel"));
  species.noise = as_noise(field(x, "noise"));
  species.hardship = as_hardship(field(x, "hardship"));
  species.stream = whole(x, "stream");
  const Numbers held_at = numbers(x, "held_at");
  species.held_at = held_at.size > 0 ? held_at.at(0) : 0;
  return species;
}

inline Problem as_problem(SEXP x) {
  return {each(x, "species", as_species), whole(x, "rows"), whole(x, "years"),
          flag(x, "by_year"), flag(x, "shared_years")};
}

inline Team make_team(int threads, const Rcpp::Function& progress) {
  return {threads, [&progress](double done) {
            Rcpp::checkUserInterrupt();
            progress(done);
          }};
}

// The reports that R wants, numbered from 0.
inline std::vector<int> wanted(SEXP settings) {
  const ByCase<int> reports = as_indices(field(settings, "wanted"));
  return {reports.data, reports.data + reports.size};
}

// A named list of results, for the core to fill. Those never added are NULL.
class Results {
 public:
  explicit Results(std::initializer_list<const char*> names)
      : list_(names.size()) {
    const Rcpp::Shield<SEXP> labels(Rf_allocVector(STRSXP, list_.size()));
    R_xlen_t i = 0;
    for (const char* name : names) SET_STRING_ELT(labels, i++, Rf_mkChar(name));
    Rf_setAttrib(list_, R_NamesSymbol, labels);
  }

  // Each of these takes the next name.
  void add(SEXP value) { SET_VECTOR_ELT(list_, next_++, value); }
  double* add_numbers(R_xlen_t size, bool wanted = true) {
    const Rcpp::NumericVector values(Rcpp::no_init(wanted ? size : 0));
    add(wanted ? static_cast<SEXP>(values) : R_NilValue);
    return wanted ? REAL(values) : nullptr;
  }
  // A list of vectors, one of each size.
  std::vector<double*> add_each(const std::vector<R_xlen_t>& sizes) {
    const auto count = static_cast<R_xlen_t>(sizes.size());
    SEXP vectors = Rf_allocVector(VECSXP, count);
    add(vectors);
    std::vector<double*> out;
    for (R_xlen_t k = 0; k < count; ++k)
      out.push_back(
          REAL(SET_VECTOR_ELT(vectors, k, Rf_allocVector(REALSXP, sizes[k]))));
    return out;
  }
  std::vector<double*> add_each(std::size_t count, R_xlen_t size) {
    return add_each(std::vector<R_xlen_t>(count, size));
  }
  // For each member, `count` vectors of fish by class; or none.
  std::vector<double*> add_states(const Problem& problem, R_xlen_t count) {
    std::vector<R_xlen_t> sizes;
    for (const Species& species : problem.species)
      sizes.insert(sizes.end(), count > 0 ? problem.pools() : 0,
                   species.mesh.bins * count);
    return add_each(sizes);
  }

  const Rcpp::List& list() const { return list_; }

 private:
  Rcpp::List list_;
  R_xlen_t next_ = 0;
};

}  // namespace riverpop::bind

#endif  // RIVERPOP_BIND_PROBLEM_H_
