// The engine, compiled for processors with AVX-512.
#include "core/base/engine.h"

#ifdef RIVERPOP_WIDE_VECTORS
#ifdef __clang__
#pragma clang attribute push( \
    __attribute__((target("avx2,fma,avx512f,avx512dq"))), apply_to = function)
#else
#pragma GCC push_options
#pragma GCC target("avx2,fma,avx512f,avx512dq")
#endif

#define RIVERPOP_ISA avx512
#define RIVERPOP_WIDTH 8
#include "core/runs/entry.h"

#ifdef __clang__
#pragma clang attribute pop
#else
#pragma GCC pop_options
#endif

const riverpop::Engine riverpop::avx512_engine = RIVERPOP_ENGINE(avx512);
#endif
