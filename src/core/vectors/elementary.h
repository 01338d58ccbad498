// Elementary functions of packs, each good to a few units in the last place.
#ifndef RIVERPOP_CORE_VECTORS_ELEMENTARY_H_
#define RIVERPOP_CORE_VECTORS_ELEMENTARY_H_

#include "core/vectors/pack.h"

namespace riverpop::RIVERPOP_ISA {

// e^x to within two units in the last place, or zero if that is negligible.
// With x = n ln 2 + r, it is 2^n times the Taylor series of e^r.
RIVERPOP_INLINE Pack exponential(const Pack& x) {
  constexpr double kLog2E = 1.4426950408889634;
  constexpr double kLn2High = 0.693145751953125;  // few bits: exact times n
  constexpr double kLn2Low = 1.4286068203094173e-6;
  constexpr double kRounder = 0x1.8p52 + 1023;  // leaves n + 1023 in low bits
  constexpr double kEven[] = {1.0 / 3628800, 1.0 / 40320, 1.0 / 720, 1.0 / 24,
                              1.0 / 2};
  constexpr double kOdd[] = {1.0 / 39916800, 1.0 / 362880, 1.0 / 5040,
                             1.0 / 120, 1.0 / 6};
  const Bits visible = all(-345) < x;
  const Pack safe = where(visible, x);
  const Pack rounded = multiply_add(safe, all(kLog2E), all(kRounder));
  const Pack n = rounded - all(kRounder);
  const Pack r =
      multiply_add(n, all(-kLn2Low), multiply_add(n, all(-kLn2High), safe));
  const Pack square = r * r;
  Pack even = all(1.0 / 479001600);
  Pack odd = all(1.0 / 6227020800);
  RIVERPOP_FOR (k, 5) {
    even = multiply_add(even, square, all(kEven[k]));
    odd = multiply_add(odd, square, all(kOdd[k]));
  }
  const Pack series =
      multiply_add(multiply_add(odd, r, even), square, r) + all(1);
  return where(visible, series * pack_of(bits_of(rounded) << 52));
}

// For x > 0. With x = 2^n m and m near 1, ln m = 2 atanh((m - 1) / (m + 1)).
inline Pack logarithm(const Pack& x) {
  constexpr std::uint64_t kOneLessRootHalf = 0x00095f619980c433;
  const Bits biased = (bits_of(x) + all_bits(kOneLessRootHalf)) >> 52;
  const Pack n = pack_of(biased | bits_of(all(0x1p52))) - all(0x1p52 + 1023);
  const Pack m = pack_of(bits_of(x) + ((~biased + all_bits(1024)) << 52));
  const Pack s = (m - all(1)) / (m + all(1));
  const Pack square = s * s;
  Pack series = all(2.0 / 21);
  RIVERPOP_FOR (k, 10) {
    series = multiply_add(series, square, all(2.0 / (19 - 2 * k)));
  }
  return multiply_add(n, all(0.6931471805599453), s * series);
}

// For x >= 0. Newton's method on 1 / root, from a guess made of its bits.
inline Pack square_root(const Pack& x) {
  Pack inverse = pack_of(all_bits(0x5fe6eb50c7b537aa) + ~(bits_of(x) >> 1));
  const Pack half = x * all(-0.5);
  RIVERPOP_FOR (k, 4) {
    inverse = inverse * multiply_add(half * inverse, inverse, all(1.5));
  }
  return x * inverse;
}

// The cosine and sine of `turns` from 0 to 1 of a full circle, by Taylor series
// about the nearest quarter.
inline void circle(const Pack& turns, Pack& cosine, Pack& sine) {
  const Pack rounded = multiply_add(turns, all(4), all(0x1.8p52));
  const Pack angle =
      (turns * all(4) - (rounded - all(0x1.8p52))) * all(1.5707963267948966);
  const Pack square = angle * angle;
  Pack even = all(1);
  Pack odd = all(1);
  RIVERPOP_FOR (k, 8) {
    const double n = 16 - 2 * k;
    even = multiply_add(even, square * all(-1 / (n * (n - 1))), all(1));
    odd = multiply_add(odd, square * all(-1 / (n * (n + 1))), all(1));
  }
  odd = odd * angle;
  const Bits quarter = bits_of(rounded);
  const Bits upright = (quarter & all_bits(1)) + ~Bits{};
  cosine = pack_of(bits_of(select(upright, even, odd)) ^
                   (((quarter + all_bits(1)) >> 1) << 63));
  sine = pack_of(bits_of(select(upright, odd, even)) ^ ((quarter >> 1) << 63));
}

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_VECTORS_ELEMENTARY_H_
