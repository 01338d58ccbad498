// Everything that one build of the engine offers. The including file defines
// RIVERPOP_ISA, a namespace, and RIVERPOP_WIDTH, the numbers in a register.
#ifndef RIVERPOP_CORE_RUNS_ENTRY_H_
#define RIVERPOP_CORE_RUNS_ENTRY_H_

#include "core/runs/projection.h"
#include "core/runs/services.h"
#include "core/runs/viability.h"

namespace riverpop::RIVERPOP_ISA {

inline void uniforms(std::uint64_t seed, int replicate, int purpose, int count,
                     double* out) {
  Streams streams;
  streams.seed(seed, replicate, purpose);
  for (int i = 0; i < count; ++i) out[i] = lane(streams.uniform(), 0);
}

#define RIVERPOP_ENGINE(isa)                                                \
  {                                                                         \
#isa, isa::project, isa::viability, isa::make_step, isa::make_follower, \
        isa::tabulate_fates, isa::uniforms                                  \
  }

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_RUNS_ENTRY_H_
