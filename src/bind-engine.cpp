// R's entry points to the engine.
#include "bind-problem.h"
#include "core/base/engine.h"

namespace bind = riverpop::bind;
using bind::make_team;

// [[Rcpp::export(rng = false)]]
Rcpp::List core_project(SEXP inputs, SEXP settings, int threads,
                        const Rcpp::Function& progress,
                        const std::string& engine) {
  const riverpop::Problem problem = bind::as_problem(inputs);
  riverpop::Projection out;
  out.first_year = bind::whole(settings, "first_year");
  out.wanted = bind::wanted(settings);
  const R_xlen_t rows = problem.rows;
  const R_xlen_t years = problem.years - out.first_year + 1;
  const auto cells = rows * problem.members();
  bind::Results results{"means",  "abundance_min", "abundance_max", "escaped",
                        "series", "states",        "shares"};
  out.means = results.add_each(out.wanted.size(), cells);
  out.lowest = results.add_numbers(cells);
  out.highest = results.add_numbers(cells);
  out.escaped = results.add_numbers(cells);
  out.series = results.add_each(
      bind::flag(settings, "series") ? out.wanted.size() : 0, cells * years);
  out.states = results.add_states(
      problem, bind::flag(settings, "states") ? years * rows : 0);
  SEXP survey = bind::field(settings, "survey");
  if (Rf_isNull(survey) == 0) {
    out.surveyed = bind::whole(survey, "member") - 1;
    out.caught = bind::columns(survey, "caught");
    out.shares =
        results.add_numbers(rows * static_cast<R_xlen_t>(out.caught.size));
  }
  riverpop::Team team = make_team(threads, progress);
  riverpop::choose_engine(engine).project(problem, out, team);
  return results.list();
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_viability(SEXP inputs, SEXP settings, int threads,
                          const Rcpp::Function& progress,
                          const std::string& engine) {
  const riverpop::Problem problem = bind::as_problem(inputs);
  using riverpop::Viability;
  Viability out;
  out.seed = bind::as_seed(bind::field(settings, "seed"));
  out.first_replicate = bind::whole(settings, "first_replicate");
  out.replicates = bind::whole(settings, "replicates");
  out.all_replicates = bind::whole(settings, "all_replicates");
  out.tile_size = bind::whole(settings, "tile_size");
  out.threshold = bind::number(settings, "threshold");
  out.minimum = bind::numbers(settings, "minimum");
  out.ever = bind::flag(settings, "ever");
  const R_xlen_t units = Viability::units(problem);
  const R_xlen_t cells = (problem.years + 1) * units;
  out.first_fished = bind::numbers(settings, "first_fished");
  out.last_fished = bind::numbers(settings, "last_fished");
  out.wanted = bind::wanted(settings);
  bind::Results results{"sums", "variance", "overflowed", "abundance"};
  out.sums = results.add_each(out.wanted.size() + 1, cells * out.tiles());
  out.variance = results.add_numbers(units * out.tiles());
  out.overflowed = results.add_numbers(units * out.tiles());
  out.abundance = results.add_numbers(cells * out.replicates,
                                      bind::flag(settings, "keep_abundance"));
  riverpop::Team team = make_team(threads, progress);
  riverpop::choose_engine(engine).viability(problem, out, team);
  return results.list();
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_fates(SEXP member, int rows, bool lengths, int threads,
                      const std::string& engine) {
  const riverpop::MemberInputs life = bind::as_member(member);
  const auto size = static_cast<R_xlen_t>(life.survival.size) * rows;
  bind::Results results{"kept",  "yield",     "harvested",
                        "legal", "exploited", "landed_length"};
  riverpop::Fates out{};
  for (const int measure :
       {riverpop::kSurvivors, riverpop::kYield, riverpop::kHarvested,
        riverpop::kLegal, riverpop::kExploited})
    out[measure] = results.add_numbers(
        size, !lengths || (measure != riverpop::kLegal &&
                           measure != riverpop::kExploited));
  out[riverpop::kLandedLength] = results.add_numbers(size, lengths);
  riverpop::Team team(threads,
                      [](double /*done*/) { Rcpp::checkUserInterrupt(); });
  riverpop::choose_engine(engine).fates(life, rows, out, team);
  return results.list();
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_uniforms(SEXP seed, int replicate, int count,
                                  int purpose = 0) {
  Rcpp::NumericVector out(Rcpp::no_init(count));
  riverpop::portable_engine.uniforms(bind::as_seed(seed), replicate, purpose,
                                     count, out.begin());
  return out;
}

// [[Rcpp::export(rng = false)]]
Rcpp::CharacterVector core_engines() {
  Rcpp::CharacterVector names;
  for (const auto* engine : riverpop::usable_engines())
    names.push_back(engine->name);
  return names;
}
