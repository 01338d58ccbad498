// Everything that one build of the engine offers. The including file defines
// RIVERPOP_ISA, a namespace, and RIVERPOP_WIDTH, the numbers in a register.
#ifndef RIVERPOP_CORE_RUNS_ENTRY_H_
#define RIVERPOP_CORE_RUNS_ENTRY_H_

#include "core/runs/projection.h"
#include "core/runs/services.h"
#include "core/runs/viability.h"

namespace riverpop::RIVERPOP_ISA {

inline GrowthFactors growth_factors(const Mesh& mesh, const double* mean,
                                    const double* sd, Team& team) {
  const Matrix kernel = growth_kernel(mesh, mean, sd);
  Basis basis(mesh.bins);
  basis.add_range(kernel, nullptr, team);
  const Matrix from = basis.projector().times(kernel, basis.size(), mesh.bins);
  GrowthFactors out{basis.size(), {}, {}};
  for (int k = 0; k < out.size; ++k) {
    for (int z = 0; z < mesh.bins; ++z) {
      out.to.push_back(numbers(basis.at(k))[z]);
      out.from.push_back(from.at(k, z));
    }
  }
  return out;
}

inline void uniforms(std::uint64_t seed, int replicate, int purpose, int count,
                     double* out) {
  Streams streams;
  streams.seed(seed, replicate, purpose);
  for (int i = 0; i < count; ++i) out[i] = lane(streams.uniform(), 0);
}

#define RIVERPOP_ENGINE(isa)                                                \
  {                                                                         \
#isa, isa::project, isa::viability, isa::make_step, isa::make_follower, \
        isa::tabulate_fates, isa::growth_factors, isa::uniforms             \
  }

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_RUNS_ENTRY_H_
