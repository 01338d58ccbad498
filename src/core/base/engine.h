// The engine is compiled once for each instruction set, and the widest one that
// the processor has is chosen at run time.
//
// Every header that core/runs/entry.h needs from outside is included here.
// Included later, its inline functions would be compiled for the wider
// instructions, and the linker could hand them to a processor that lacks those.
#ifndef RIVERPOP_CORE_BASE_ENGINE_H_
#define RIVERPOP_CORE_BASE_ENGINE_H_

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <map>
#include <memory>
#include <mutex>
#include <numeric>
#include <string>
#include <vector>

#include "core/base/blocks.h"
#include "core/base/problem.h"
#include "core/base/team.h"

// GCC on Windows cannot align the stack for wide vectors.
#if defined(__x86_64__) && !defined(_WIN32) && !defined(RIVERPOP_PORTABLE)
#define RIVERPOP_WIDE_VECTORS
#endif

namespace riverpop {

// The plain step for one row, as a map of all members' fish by class.
class Step {
 public:
  Step() = default;
  Step(const Step&) = delete;
  Step& operator=(const Step&) = delete;
  virtual ~Step() = default;

  // Runs `years` from `first_year`. Fisheries are closed before year 0.
  virtual void apply(int row, int first_year, int years, const double* fish,
                     double* next) = 0;
  // Runs one year with a full census, so that its reports can be read.
  virtual void visit(int row, int year, const double* fish) = 0;
  virtual double report(int member, int which) const = 0;
};

// One species of one row, followed uncrowded under tabulated harvest.
class Follower {
 public:
  Follower() = default;
  Follower(const Follower&) = delete;
  Follower& operator=(const Follower&) = delete;
  virtual ~Follower() = default;

  virtual Trace trace(int row) = 0;  // of a recruit in a lone pool
  // Where classes are lengths. A `whole` basis spans the survivors of any fish,
  // and not only those of recruits.
  virtual Reduced reduce(int row, bool whole) = 0;
  // For a fish of each class, the `value` of what a year leaves of it.
  virtual void before_year(int row, int pool, const double* value,
                           double* out) = 0;
};

struct Engine {
  const char* name;
  void (*project)(const Problem&, const Projection&, Team&);
  void (*viability)(const Problem&, const Viability&, Team&);
  std::unique_ptr<Step> (*step)(const Problem&, Team&);
  std::unique_ptr<Follower> (*follower)(const Species&, Team&);
  void (*fates)(const MemberInputs&, int rows, const Fates&, Team&);
  // Writes the start of one replicate's stream of uniform numbers.
  void (*uniforms)(std::uint64_t seed, int replicate, int purpose, int count,
                   double* out);
};

extern const Engine portable_engine;
#ifdef RIVERPOP_WIDE_VECTORS
extern const Engine avx2_engine;
extern const Engine avx512_engine;
#endif

// The engines that this processor can run, widest first.
inline std::vector<const Engine*> usable_engines() {
  std::vector<const Engine*> engines;
#ifdef RIVERPOP_WIDE_VECTORS
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    if (__builtin_cpu_supports("avx512f") &&
        __builtin_cpu_supports("avx512dq")) {
      engines.push_back(&avx512_engine);
    }
    engines.push_back(&avx2_engine);
  }
#endif
  engines.push_back(&portable_engine);
  return engines;
}

// The engine of that name if it can run here, or else the widest.
inline const Engine& choose_engine(const std::string& name) {
  const std::vector<const Engine*> engines = usable_engines();
  for (const Engine* engine : engines) {
    if (name == engine->name) return *engine;
  }
  return *engines.front();
}

}  // namespace riverpop

#endif  // RIVERPOP_CORE_BASE_ENGINE_H_
