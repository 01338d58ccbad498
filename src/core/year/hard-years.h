// What chance does to the survival of older fish.
#ifndef RIVERPOP_CORE_YEAR_HARD_YEARS_H_
#define RIVERPOP_CORE_YEAR_HARD_YEARS_H_

#include "core/vectors/random.h"

namespace riverpop::RIVERPOP_ISA {

class HardYears {
 public:
  explicit HardYears(const Hardship& hardship) : hardship_(hardship) {}

  // Die-offs, first tries and retries each have a stream. So models that differ
  // in survival still meet the same good and bad years.
  void seed(std::uint64_t seed, int first_replicate, int purpose) {
    die_offs_.seed(seed, first_replicate, purpose);
    tries_.seed(seed, first_replicate, purpose + 1);
    retries_.seed(seed, first_replicate, purpose + 2);
  }

  // `top` is each lane's highest natural survival: the beta variable's mean.
  void reset(const Pack& top) {
    if (hardship_.sd == 0) return;
    const Pack size =
        top * (all(1) - top) / all(hardship_.sd * hardship_.sd) - all(1);
    top_ = top;
    live_ = Gamma(top * size);
    die_ = Gamma((all(1) - top) * size);
  }

  // The factor on this year's survival.
  Pack draw() {
    Pack factor = all(1);
    if (hardship_.sd > 0) {
      Pack odds = gamma(die_);
      odds = odds / gamma(live_);
      Pack shift = log_shrink(die_);
      shift = shift - log_shrink(live_);
      if (die_.any_small || live_.any_small)
        odds = odds * exponential(select(shift < all(300), shift, all(300)));
      factor = all(1) / multiply_add(odds, top_, top_);
    }
    if (hardship_.chance == 0) return factor;
    const Bits struck = die_offs_.uniform() < all(hardship_.chance);
    return factor - where(struck, factor * all(hardship_.kill));
  }

 private:
  // Marsaglia and Tsang's method. A shape under 1 is drawn as one more, and
  // shrunk by a power of a uniform number.
  struct Gamma {
    Gamma() = default;
    explicit Gamma(const Pack& shape)
        : power(where(shape < all(1), all(1) / shape)),
          d(shape + where(shape < all(1), all(1)) - all(1.0 / 3)),
          c(all(1) / square_root(all(9) * d)),
          any_small(any(shape < all(1))) {}
    Pack power{}, d{}, c{};
    bool any_small = false;
  };

  // Returns the lanes whose `value` was rejected.
  static Bits attempt(const Gamma& gamma, Streams& streams, Pack& value) {
    const Pack x = streams.normal();
    const Pack root = multiply_add(gamma.c, x, all(1));
    const Bits positive = all(0) < root;
    const Pack v = select(positive, root * root * root, all(1));
    value = gamma.d * v;
    const Pack bound = all(0.5) * x * x + gamma.d * (all(1) - v + logarithm(v));
    return ~(positive & (streams.uniform() < exponential(bound)));
  }

  Pack gamma(const Gamma& gamma) {
    Pack value{};
    Bits pending = attempt(gamma, tries_, value);
    while (any(pending)) {
      const Streams before = retries_;
      Pack other{};
      const Bits rejected = attempt(gamma, retries_, other);
      retries_.rewind(before, pending);
      value = select(pending, other, value);
      pending = pending & rejected;
    }
    return value;
  }

  Pack log_shrink(const Gamma& gamma) {
    const Pack u = all(1) - tries_.uniform();
    return gamma.any_small ? logarithm(u) * gamma.power : Pack{};
  }

  Streams die_offs_, tries_, retries_;
  Gamma live_, die_;
  Pack top_{};
  const Hardship& hardship_;
};

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_YEAR_HARD_YEARS_H_
