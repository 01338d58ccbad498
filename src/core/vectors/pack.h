// Arithmetic on kLanes numbers at once, in the vector extensions of GCC and
// Clang. No lane affects another, so a row's result never depends on its block.
#ifndef RIVERPOP_CORE_VECTORS_PACK_H_
#define RIVERPOP_CORE_VECTORS_PACK_H_

#include "core/base/engine.h"

namespace riverpop::RIVERPOP_ISA {

constexpr int kWidth = RIVERPOP_WIDTH;  // numbers in one register
constexpr int kParts = kLanes / kWidth;

using Reals = double __attribute__((vector_size(kWidth * 8)));
using LooseReals =  // at any address
    double __attribute__((vector_size(kWidth * 8), aligned(8), may_alias));
using Words = std::uint64_t __attribute__((vector_size(kWidth * 8)));

struct alignas(64) Pack {
  Reals part[kParts];
};
// Random bits, or a mask whose true lanes are all ones.
struct alignas(64) Bits {
  Words part[kParts];
};

#define RIVERPOP_INLINE inline __attribute__((always_inline))
// A loop unrolled in full, so that what it indexes can stay in registers.
// NOLINTBEGIN(bugprone-macro-parentheses): `i` is being declared.
#define RIVERPOP_FOR(i, count) \
  _Pragma("GCC unroll 16") for (int i = 0; i < (count); ++i)
// NOLINTEND(bugprone-macro-parentheses)
// The body of a function that applies `expression` to each part `p`.
#define RIVERPOP_MAP(Type, expression)                 \
  Type out;                                            \
  RIVERPOP_FOR (p, kParts) out.part[p] = (expression); \
  return out

#define RIVERPOP_OPERATOR(Type, op)                                \
  RIVERPOP_INLINE Type operator op(const Type& a, const Type& b) { \
    RIVERPOP_MAP(Type, a.part[p] op b.part[p]);                    \
  }
#define RIVERPOP_COMPARISON(op)                                          \
  RIVERPOP_INLINE Bits operator op(const Pack& a, const Pack& b) {       \
    RIVERPOP_MAP(Bits, reinterpret_cast<Words>(a.part[p] op b.part[p])); \
  }

RIVERPOP_OPERATOR(Pack, +)
RIVERPOP_OPERATOR(Pack, -)
RIVERPOP_OPERATOR(Pack, *)
RIVERPOP_OPERATOR(Pack, /)
RIVERPOP_OPERATOR(Bits, +)
RIVERPOP_OPERATOR(Bits, *)
RIVERPOP_OPERATOR(Bits, &)
RIVERPOP_OPERATOR(Bits, |)
RIVERPOP_OPERATOR(Bits, ^)
RIVERPOP_COMPARISON(<)
RIVERPOP_COMPARISON(<=)
RIVERPOP_COMPARISON(==)

RIVERPOP_INLINE Bits operator~(const Bits& a) {
  RIVERPOP_MAP(Bits, ~a.part[p]);
}
RIVERPOP_INLINE Bits operator<<(const Bits& a, int by) {
  RIVERPOP_MAP(Bits, a.part[p] << by);
}
RIVERPOP_INLINE Bits operator>>(const Bits& a, int by) {
  RIVERPOP_MAP(Bits, a.part[p] >> by);
}

// Subtracting zero changes nothing, so it compiles to a plain broadcast.
RIVERPOP_INLINE Pack all(double x) { RIVERPOP_MAP(Pack, x - Reals{}); }
RIVERPOP_INLINE Bits all_bits(std::uint64_t x) {
  RIVERPOP_MAP(Bits, x + Words{});
}
RIVERPOP_INLINE Bits bits_of(const Pack& a) {
  RIVERPOP_MAP(Bits, reinterpret_cast<Words>(a.part[p]));
}
RIVERPOP_INLINE Pack pack_of(const Bits& a) {
  RIVERPOP_MAP(Pack, reinterpret_cast<Reals>(a.part[p]));
}

// An assignment that GCC will not route through the stack, for hot loops.
RIVERPOP_INLINE void store(Pack& to, const Pack& from) {
  RIVERPOP_FOR (p, kParts) to.part[p] = from.part[p];
}

// a * b + c in one expression, which compilers fuse where they can.
RIVERPOP_INLINE Pack multiply_add(const Pack& a, const Pack& b, const Pack& c) {
  RIVERPOP_MAP(Pack, a.part[p] * b.part[p] + c.part[p]);
}

// `a` where the mask is true, and zero elsewhere.
RIVERPOP_INLINE Pack where(const Bits& mask, const Pack& a) {
  return pack_of(mask & bits_of(a));
}
RIVERPOP_INLINE Pack select(const Bits& mask, const Pack& a, const Pack& b) {
  return pack_of((mask & bits_of(a)) | (~mask & bits_of(b)));
}
// `then` where a < b. As one expression it takes fewer steps than a mask.
RIVERPOP_INLINE Pack if_under(const Pack& a, const Pack& b, const Pack& then,
                              const Pack& otherwise) {
  RIVERPOP_MAP(Pack, a.part[p] < b.part[p] ? then.part[p] : otherwise.part[p]);
}
RIVERPOP_INLINE Pack clamp(const Pack& a, double low, double high) {
  return if_under(a, all(low), all(low), if_under(a, all(high), a, all(high)));
}
RIVERPOP_INLINE Pack flush(const Pack& a) {
  return if_under(a, all(kNegligible), all(0), a);
}
// For disturbances and coordinates in a basis, which may be negative.
RIVERPOP_INLINE Pack flush_signed(const Pack& a) {
  const Pack size = pack_of(bits_of(a) & all_bits(~std::uint64_t{0} >> 1));
  return where(~(size < all(kNegligible)), a);
}
RIVERPOP_INLINE bool any(const Bits& mask) {
  Words parts = mask.part[0];
  RIVERPOP_FOR (p, kParts - 1) parts |= mask.part[p + 1];
  std::uint64_t word = 0;
  RIVERPOP_FOR (i, kWidth) word |= parts[i];
  return word != 0;
}

// A pack, or an array of them, as consecutive numbers.
RIVERPOP_INLINE double* numbers(Pack* packs) {
  return reinterpret_cast<double*>(packs);
}
RIVERPOP_INLINE const double* numbers(const Pack* packs) {
  return reinterpret_cast<const double*>(packs);
}
RIVERPOP_INLINE double lane(const Pack& a, int i) { return numbers(&a)[i]; }

RIVERPOP_INLINE double total(const Pack& a) {
  Reals parts = a.part[0];
  RIVERPOP_FOR (p, kParts - 1) parts += a.part[p + 1];
  // By halves, so that no sum waits on more than three others.
  double sums[kWidth];
  RIVERPOP_FOR (i, kWidth) sums[i] = parts[i];
  RIVERPOP_FOR (level, 3) {
    const int half = kWidth >> (level + 1);
    RIVERPOP_FOR (i, half) sums[i] += sums[i + half];
  }
  return sums[0];
}

// 0, 1, 2, ...
RIVERPOP_INLINE Pack lane_numbers() {
  Pack out{};
  for (int i = 0; i < kLanes; ++i) numbers(&out)[i] = i;
  return out;
}

// The first `count` of these values, with the last repeated to fill the lanes.
RIVERPOP_INLINE Pack some_of(const double* values, int count) {
  if (count == kLanes) {
    RIVERPOP_MAP(Pack, reinterpret_cast<const LooseReals*>(values)[p]);
  }
  Pack out = all(values[count - 1]);
  std::copy_n(values, count, numbers(&out));
  return out;
}

// Each lane's value of an input.
RIVERPOP_INLINE Pack gather(const Numbers& input, const Block& cases) {
  if (input.size == 1) return all(input.data[0]);
  Pack out{};
  for (int i = 0; i < kLanes; ++i) numbers(&out)[i] = input.data[cases.rows[i]];
  return out;
}

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_VECTORS_PACK_H_
