// R's entry points to the engine.
#include "bind-problem.h"
#include "core/engine.h"

namespace bind = riverpop::bind;

namespace {

riverpop::Team make_team(int threads, const Rcpp::Function& progress) {
  return {threads, [&progress](double done) {
            Rcpp::checkUserInterrupt();
            progress(done);
          }};
}

// Appends a vector to `owner`, for the core to fill.
double* add_output(Rcpp::List& owner, R_xlen_t size) {
  Rcpp::NumericVector output(Rcpp::no_init(size));
  owner.push_back(output);
  return output.begin();
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List core_project(SEXP inputs, int first_year, bool keep_series,
                        bool keep_states, int threads,
                        const Rcpp::Function& progress,
                        const std::string& engine) {
  using riverpop::Projection;
  const riverpop::Problem problem = bind::as_problem(inputs);
  const R_xlen_t rows = problem.rows;
  const R_xlen_t years = problem.years - first_year + 1;
  const auto cells = rows * static_cast<R_xlen_t>(problem.species.size());
  Projection out;
  out.first_year = first_year;
  Rcpp::List summary, series, states;
  for (int k = 0; k < Projection::kSummaries; ++k)
    out.summary.push_back(add_output(summary, cells));
  for (int k = 0; keep_series && k < Projection::kSeries; ++k)
    out.series.push_back(add_output(series, cells * years));
  for (const auto& species : problem.species) {
    if (keep_states)
      out.states.push_back(
          add_output(states, species.mesh.bins * years * rows));
  }
  riverpop::Team team = make_team(threads, progress);
  riverpop::choose_engine(engine).project(problem, out, team);
  return Rcpp::List::create(summary, series, states);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_viability(SEXP inputs, SEXP settings, int threads,
                          const Rcpp::Function& progress,
                          const std::string& engine) {
  const riverpop::Problem problem = bind::as_problem(inputs);
  riverpop::Viability out;
  out.seed = bind::as_seed(bind::field(settings, "seed"));
  out.first_replicate = bind::whole(settings, "first_replicate");
  out.replicates = bind::whole(settings, "replicates");
  out.tile_size = bind::whole(settings, "tile_size");
  out.threshold = bind::number(settings, "threshold");
  out.ever = bind::whole(settings, "ever") != 0;
  const auto species = static_cast<R_xlen_t>(problem.species.size());
  const R_xlen_t cells = (problem.years + 1) * species;
  Rcpp::List results;
  out.low = add_output(results, cells * out.tiles());
  out.yield = add_output(results, cells * out.tiles());
  out.stockings = add_output(results, cells * out.tiles());
  out.overflowed = add_output(results, species * out.tiles());
  if (bind::whole(settings, "keep_abundance") != 0)
    out.abundance = add_output(results, cells * out.replicates);
  riverpop::Team team = make_team(threads, progress);
  riverpop::choose_engine(engine).viability(problem, out, team);
  return results;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_growth_matrix(SEXP mesh, SEXP mean, double sd,
                                       const std::string& engine) {
  const riverpop::Mesh bins = bind::as_mesh(mesh);
  Rcpp::NumericMatrix out(Rcpp::no_init(bins.bins, bins.bins));
  riverpop::choose_engine(engine).growth_matrix(
      bins, bind::as_numbers(mean).data, sd, out.begin());
  return out;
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
