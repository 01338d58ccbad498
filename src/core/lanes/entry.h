// Everything that one build of the engine offers. The including file defines
// RIVERPOP_ISA, a namespace, and RIVERPOP_WIDTH, the numbers in a register.
#ifndef RIVERPOP_CORE_LANES_ENTRY_H_
#define RIVERPOP_CORE_LANES_ENTRY_H_

#include "core/lanes/projection.h"
#include "core/lanes/reduce.h"
#include "core/lanes/viability.h"

namespace riverpop::RIVERPOP_ISA {

inline void growth_matrix(const Mesh& mesh, const double* mean,
                          const double* sd, double* out) {
  const Matrix kernel = growth_kernel(mesh, mean, sd);
  for (int column = 0; column < mesh.bins; ++column) {
    for (int row = 0; row < mesh.bins; ++row) *out++ = kernel.at(row, column);
  }
}

inline void uniforms(std::uint64_t seed, int replicate, int count,
                     double* out) {
  Streams streams;
  streams.seed(seed, replicate, 0);
  for (int i = 0; i < count; ++i) out[i] = lane(streams.uniform(), 0);
}

#define RIVERPOP_ENGINE(isa)                                             \
  {                                                                      \
#isa, isa::project, isa::viability, isa::growth_matrix, isa::reduce, \
        isa::uniforms                                                    \
  }

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_LANES_ENTRY_H_
