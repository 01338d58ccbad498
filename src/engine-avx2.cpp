// The engine, compiled for processors with AVX2.
#include "core/base/engine.h"

#ifdef RIVERPOP_WIDE_VECTORS
#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2,fma"))), \
                             apply_to = function)
#else
#pragma GCC push_options
#pragma GCC target("avx2,fma")
#endif

#define RIVERPOP_ISA avx2
#define RIVERPOP_WIDTH 4
#include "core/runs/entry.h"

#ifdef __clang__
#pragma clang attribute pop
#else
#pragma GCC pop_options
#endif

const riverpop::Engine riverpop::avx2_engine = RIVERPOP_ENGINE(avx2);
#endif
