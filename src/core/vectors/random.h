// One random stream for each replicate, drawn a block at a time. The generator
// is Blackman and Vigna's xoshiro256+, seeded by SplitMix64.
#ifndef RIVERPOP_CORE_VECTORS_RANDOM_H_
#define RIVERPOP_CORE_VECTORS_RANDOM_H_

#include "core/vectors/elementary.h"

namespace riverpop::RIVERPOP_ISA {

class Streams {
 public:
  // Lane i gets replicate `first + i`. Each `purpose` has streams of its own.
  void seed(std::uint64_t seed, int first, int purpose) {
    const Pack replicates = lane_numbers() + all(0x1p52 + first);
    const Bits index = bits_of(replicates) & all_bits(0xffffffff);
    Bits counter = mix(all_bits(seed) ^ mix(index + (all_bits(purpose) << 32)));
    for (Bits& word : state_) {
      counter = counter + all_bits(0x9e3779b97f4a7c15);
      word = mix(counter);
    }
    has_spare_ = false;
  }

  // In [0, 1).
  RIVERPOP_INLINE Pack uniform() {
    const Bits result = state_[0] + state_[3];
    const Bits third = state_[2] ^ state_[0];
    const Bits fourth = state_[3] ^ state_[1];
    state_[2] = third ^ (state_[1] << 17);
    state_[1] = state_[1] ^ third;
    state_[0] = state_[0] ^ fourth;
    state_[3] = (fourth << 45) | (fourth >> 19);
    return pack_of((result >> 12) | bits_of(all(1))) - all(1);
  }

  // Standard normal, two at a time by the Box-Muller transform.
  Pack normal() {
    has_spare_ = !has_spare_;
    if (!has_spare_) return spare_;
    const Pack radius = square_root(all(-2) * logarithm(all(1) - uniform()));
    Pack out{};
    circle(uniform(), out, spare_);
    spare_ = spare_ * radius;
    return out * radius;
  }

  // Puts the lanes outside `moved` back as they were in `before`, so that one
  // replicate's extra draws cannot affect another's.
  void rewind(const Streams& before, const Bits& moved) {
    RIVERPOP_FOR (k, 4) {
      state_[k] = (moved & state_[k]) | (~moved & before.state_[k]);
    }
    has_spare_ = false;
  }

 private:
  static Bits mix(const Bits& word) {
    const Bits once = (word ^ (word >> 30)) * all_bits(0xbf58476d1ce4e5b9);
    const Bits twice = (once ^ (once >> 27)) * all_bits(0x94d049bb133111eb);
    return twice ^ (twice >> 31);
  }

  Bits state_[4]{};
  Pack spare_{};
  bool has_spare_ = false;
};

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_VECTORS_RANDOM_H_
