// R's entry points to the engine.
#include "bind-problem.h"
#include "core/engine.h"

namespace bind = riverpop::bind;
using bind::add_output;
using bind::make_team;

// [[Rcpp::export(rng = false)]]
Rcpp::List core_project(SEXP inputs, int first_year, bool keep_series,
                        bool keep_states, SEXP survey, int threads,
                        const Rcpp::Function& progress,
                        const std::string& engine) {
  using riverpop::Projection;
  const riverpop::Problem problem = bind::as_problem(inputs);
  const R_xlen_t rows = problem.rows;
  const R_xlen_t years = problem.years - first_year + 1;
  const auto cells = rows * problem.members();
  Projection out;
  out.first_year = first_year;
  Rcpp::List summary, series, states, shares;
  for (int k = 0; k < Projection::kSummaries; ++k)
    out.summary.push_back(add_output(summary, cells));
  for (int k = 0; keep_series && k < Projection::kSeries; ++k)
    out.series.push_back(add_output(series, cells * years));
  for (const auto& species : problem.species) {
    for (int pool = 0; keep_states && pool < problem.pools(); ++pool)
      out.states.push_back(
          add_output(states, species.mesh.bins * years * rows));
  }
  if (Rf_isNull(survey) == 0) {
    out.surveyed = bind::whole(survey, "member") - 1;
    out.caught = bind::columns(survey, "caught");
    out.shares =
        add_output(shares, rows * static_cast<R_xlen_t>(out.caught.size));
  }
  riverpop::Team team = make_team(threads, progress);
  riverpop::choose_engine(engine).project(problem, out, team);
  return Rcpp::List::create(summary, series, states, shares);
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
  bind::Results results{"low",       "yield",      "harvested",
                        "stockings", "overflowed", "abundance"};
  for (int k = 0; k < Viability::kSums; ++k) {
    const bool wanted = k == Viability::kLow || bind::flag(settings, "managed");
    double* sums = results.add_numbers(cells * out.tiles(), wanted);
    if (wanted) out.sums.push_back(sums);
  }
  out.overflowed = results.add_numbers(units * out.tiles());
  out.abundance = results.add_numbers(cells * out.replicates,
                                      bind::flag(settings, "keep_abundance"));
  riverpop::Team team = make_team(threads, progress);
  riverpop::choose_engine(engine).viability(problem, out, team);
  return results.list();
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_growth_factors(SEXP mesh, SEXP mean, SEXP sd,
                               const std::string& engine) {
  const riverpop::Mesh bins = bind::as_mesh(mesh);
  riverpop::Team team(1, [](double /*done*/) { Rcpp::checkUserInterrupt(); });
  const auto factors = riverpop::choose_engine(engine).growth_factors(
      bins, bind::as_numbers(mean).data, bind::as_numbers(sd).data, team);
  bind::Results results{"to", "from"};
  for (const auto* values : {&factors.to, &factors.from})
    results.add(Rcpp::NumericMatrix(bins.bins, factors.size, values->begin()));
  return results.list();
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_uniforms(SEXP seed, int replicate, int count) {
  Rcpp::NumericVector out(Rcpp::no_init(count));
  riverpop::portable_engine.uniforms(bind::as_seed(seed), replicate, count,
                                     out.begin());
  return out;
}

// [[Rcpp::export(rng = false)]]
Rcpp::CharacterVector core_engines() {
  Rcpp::CharacterVector names;
  for (const auto* engine : riverpop::usable_engines())
    names.push_back(engine->name);
  return names;
}
