// The smallest basis that holds a species' recruits and all their survivors.
#ifndef RIVERPOP_CORE_SHORTCUTS_REDUCE_H_
#define RIVERPOP_CORE_SHORTCUTS_REDUCE_H_

#include "core/shortcuts/space.h"

namespace riverpop::RIVERPOP_ISA {

// Arnoldi's method, with every pool's step applied to every vector, until the
// span stops growing. Under one step each vector comes only from the one
// before, so it can stop once no fish to speak of get that far.
inline Reduced reduce(const Species& species, int row, bool whole, Space& space,
                      Team& team) {
  using ByColumn = std::vector<std::vector<double>>;
  struct Pass {
    const Matrix* growth;
    const Pack* kept;
    const double* mobility;
    ByColumn grown, mobile;
  };
  space.load(row);
  Basis basis(space.size());
  std::vector<Pass> steps;
  std::vector<std::size_t> step_of;
  for (int pool = 0; pool < species.count_pools(); ++pool) {
    const MemberInputs& life = species.pools[pool];
    const Pack* recruit = space.vector({life.recruit.at(row)});
    basis.add({recruit, recruit + space.packs()});
    const double* kept = life.survivors(row, true);
    const Pass step = {space.growth(pool, kept),
                       space.vector({kept}),
                       life.mobility.at(row),
                       {},
                       {}};
    const auto same =
        std::find_if(steps.begin(), steps.end(), [&](const Pass& s) {
          return s.growth == step.growth && s.kept == step.kept &&
                 s.mobility == step.mobility;
        });
    step_of.push_back(same - steps.begin());
    if (same != steps.end()) continue;
    steps.push_back(step);
    if (whole) basis.add_range(*step.growth, nullptr, team);
    if (!whole || step.mobility == nullptr) continue;
    const Vector factor = padded(step.mobility, space.size());
    basis.add_range(*step.growth, &factor, team);
  }
  Vector left(space.packs());
  Vector grown(left.size());
  const bool chain =
      steps.size() == 1 && basis.size() == 1 && steps[0].mobility == nullptr;
  double reached = 1;
  double scale = 0;
  for (int k = 0; k < basis.size(); ++k, team.checkpoint()) {
    for (Pass& step : steps) {
      for (std::size_t p = 0; p < left.size(); ++p)
        left[p] =
            space.reduced() ? basis.at(k)[p] : basis.at(k)[p] * step.kept[p];
      step.growth->apply(left.data(), grown.data());
      step.grown.push_back(basis.add(grown, reached > 1e-50));
      if (chain) {
        scale = std::max(
            scale, std::sqrt(dot(grown.data(), grown.data(), grown.size())));
        reached *= std::abs(step.grown.back().back()) / scale;
      }
      if (step.mobility == nullptr) continue;
      space.multiply(step.mobility, grown.data(), left.data());
      step.mobile.push_back(basis.add(left));
    }
  }

  Reduced out;
  out.size = basis.size();
  const auto square = [&out](const ByColumn& columns) {
    std::vector<double> values(columns.size() * out.size);
    for (std::size_t j = 0; j < columns.size(); ++j)
      std::copy(columns[j].begin(), columns[j].end(), &values[j * out.size]);
    return values;
  };
  for (const std::size_t k : step_of) {
    out.step.push_back(square(steps[k].grown));
    out.mobile.push_back(square(steps[k].mobile));
  }
  out.basis.resize(static_cast<std::size_t>(species.mesh.bins) * out.size);
  space.expand(basis.at(0), out.basis.data(), out.size);
  return out;
}

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_SHORTCUTS_REDUCE_H_
