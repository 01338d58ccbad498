// The cohort shortcut.
//
// Every recruit enters with the same distribution over the classes, and
// crowding only multiplies by a number, so all cohorts of one age have the same
// shape. Once each shape's totals are traced, a year costs a few dot products
// over ages. Sizes are held by pool, and move.
#ifndef RIVERPOP_CORE_SHORTCUTS_COHORT_H_
#define RIVERPOP_CORE_SHORTCUTS_COHORT_H_

#include "core/shortcuts/trace.h"

namespace riverpop::RIVERPOP_ISA {

class CohortPopulation final : public Population {
 public:
  CohortPopulation(const Species& species, const std::vector<Shapes>& shapes)
      : species_(species),
        all_shapes_(shapes),
        pools_(species.count_pools()),
        crowded_(species.held_at > 0 || species.hardship.any()),
        moving_(pools_) {
    for (const MemberInputs& life : species.pools) {
      for (const Numbers& effect : life.on_survival)
        crowded_ = crowded_ || effect.any();
    }
  }

  void reset(const Block& cases) override {
    shapes_ = &all_shapes_[species_.shape.at(cases.rows[0]) - 1];
    singles_.clear();
    single_sizes_.clear();
    scale_ = all(1);
    start_line(shapes_->recruit);
  }

  void add_founders(int pool, int year, const Pack& fish) override {
    if (!any(all(0) < fish)) return;
    const bool later = shapes_->opens > 0 && year >= shapes_->opens;
    const Trace* trace = later ? &shapes_->later_founder : &shapes_->founder;
    if (singles_.empty() || singles_.back().trace != trace ||
        singles_.back().entered != year) {
      add_single(*trace, year);
    }
    single_sizes_[single_sizes_.size() - pools_ + pool] = flush(fish) / scale_;
  }

  RIVERPOP_INLINE void count(int pool, int /*year*/, Detail detail,
                             Census& census) override {
    // Two totals at a time fill the registers without spilling.
    while (detail != 0) {
      const int one = __builtin_ctz(detail);
      detail &= detail - 1;
      if (detail == 0) return sum<false>(pool, one, one, census);
      sum<true>(pool, one, __builtin_ctz(detail), census);
      detail &= detail - 1;
    }
  }

  RIVERPOP_INLINE void advance(int year, const Passage* passages,
                               const Moves& moves) override {
    if (pools_ > 1) {
      thin_and_move(passages, moves);
    } else if (crowded_) {
      rescale(passages[0].spared);
    }
    if (!singles_.empty()) age_singles();
    if (end_ == room_) slide();
    const bool full = end_ - first_ > last_age_;
    for (int pool = 0; pool < pools_; ++pool) {
      Pack* sizes = line(pool);
      const Pack& recruits = passages[pool].recruits;
      store(sizes[end_], crowded_ ? recruits / scale_ : recruits);
      const double ratio = line_->ratio;
      if (!full || ratio == 0) continue;
      sizes[first_ + 1] = sizes[first_ + 1] + flush(sizes[first_] * all(ratio));
    }
    ++end_;
    if (full) ++first_;
    if (year + 1 == shapes_->opens) open_harvest();
  }

 private:
  // A cohort outside the line of recruits: founders, or fish that were there
  // when harvest opened.
  struct Single {
    const Trace* trace;
    const Totals* totals;  // at its age
    int age, last_age, entered;
  };

  Pack* line(int pool) {
    return &sizes_[static_cast<std::size_t>(pool) * room_];
  }

  void start_line(const Trace& trace) {
    line_ = &trace;
    last_age_ = trace.last_age();
    first_ = end_ = 0;
    room_ = 2 * last_age_ + 64;
    sizes_.resize(static_cast<std::size_t>(room_) * pools_);
  }

  void slide() {
    for (int pool = 0; pool < pools_; ++pool)
      std::copy(line(pool) + first_, line(pool) + end_, line(pool));
    end_ -= first_;
    first_ = 0;
  }

  void add_single(const Trace& trace, int year) {
    singles_.push_back(
        {&trace, trace.totals.data(), 0, trace.last_age(), year});
    single_sizes_.resize(single_sizes_.size() + pools_);
  }

  void age_singles() {
    bool spent = true;
    Pack* sizes = single_sizes_.data();
    for (Single& single : singles_) {
      if (single.age < single.last_age) {
        ++single.age;
        ++single.totals;
        spent = false;
      } else {
        for (int pool = 0; pool < pools_; ++pool) {
          const double ratio = single.trace->ratio;
          sizes[pool] = flush(sizes[pool] * all(ratio));
          spent = spent && ratio == 0;
        }
      }
      sizes += pools_;
    }
    if (!spent) return;
    singles_.clear();
    single_sizes_.clear();
  }

  // Each cohort goes on from the shape that it has reached.
  void open_harvest() {
    const Trace& founders = shapes_->carried.back();
    for (Single& single : singles_) {
      single = {&founders, founders.totals.data(), 0, founders.last_age(), -1};
    }
    for (int k = first_; k < end_; ++k) {
      add_single(shapes_->carried[end_ - 1 - k], -1);
      for (int pool = 0; pool < pools_; ++pool)
        single_sizes_[single_sizes_.size() - pools_ + pool] = line(pool)[k];
    }
    start_line(shapes_->later_recruit);
  }

  // Crowding thins all cohorts alike, so sizes are held over one running scale.
  // It is worked into a lane's sizes only when it nears the end of its range.
  void rescale(const Pack& spared) {
    scale_ = scale_ * flush(spared);
    const Bits far = (scale_ < all(1e-30)) | (all(1e30) < scale_);
    if (!any(far)) return;
    const Pack factor = select(far, flush(scale_), all(1));
    scale_ = select(far, all(1), scale_);
    for (Pack& size : single_sizes_)
      size = select(far, flush(size * factor), size);
    for (int pool = 0; pool < pools_; ++pool) {
      for (Pack* size = line(pool) + first_; size != line(pool) + end_; ++size)
        *size = select(far, flush(*size * factor), *size);
    }
  }

  void thin_and_move(const Passage* passages, const Moves& moves) {
    const auto pass = [&](Pack* sizes, std::size_t stride) {
      for (int pool = 0; pool < pools_; ++pool) {
        Pack& size = sizes[pool * stride];
        store(size, flush(size * passages[pool].spared));
        store(moving_[pool], size);
      }
      for (const Move& move : moves) {
        const Pack moved = moving_[move.from] * move.share;
        store(sizes[move.from * stride], sizes[move.from * stride] - moved);
        store(sizes[move.to * stride], sizes[move.to * stride] + moved);
      }
    };
    for (int k = first_; k < end_; ++k) pass(&sizes_[k], room_);
    for (std::size_t k = 0; k < single_sizes_.size(); k += pools_)
      pass(&single_sizes_[k], 1);
  }

  template <bool kBoth>
  RIVERPOP_INLINE void sum(int pool, int one, int other, Census& census) {
    Pack a = all(0);
    Pack b = all(0);
    const auto add = [&](const Pack& size, const Totals& each, Pack& x, Pack& y)
        __attribute__((always_inline)) {
      store(x, multiply_add(size, all(each[one]), x));
      if (kBoth) store(y, multiply_add(size, all(each[other]), y));
    };
    std::size_t k = pool;
    for (const Single& single : singles_) {
      add(single_sizes_[k], *single.totals, a, b);
      k += pools_;
    }
    // Oldest first, so that the recruits, which are known last, are used last.
    const Totals* by_age = line_->totals.data();
    const Pack* size = line(pool) + first_;
    int age = end_ - first_ - 1;
    // A second pair of sums halves the wait on each, if registers allow.
    if (kWidth == 8 || (kWidth == 4 && !kBoth)) {
      Pack c = all(0);
      Pack d = all(0);
      for (; age > 0; age -= 2, size += 2) {
        add(size[0], by_age[age], a, b);
        add(size[1], by_age[age - 1], c, d);
      }
      store(a, a + c);
      store(b, b + d);
    }
    for (; age >= 0; --age) add(*size++, by_age[age], a, b);
    store(census.usual[one], crowded_ ? flush(a * scale_) : a);
    if (kBoth) store(census.usual[other], crowded_ ? flush(b * scale_) : b);
  }

  Pack scale_{};
  const Species& species_;
  const std::vector<Shapes>& all_shapes_;
  const Shapes* shapes_ = nullptr;
  int pools_;
  bool crowded_;
  // The line of recruits: for each pool, sizes from the oldest, at `first_`,
  // which holds all that have reached the last age.
  const Trace* line_ = nullptr;
  int first_ = 0, end_ = 0, room_ = 0, last_age_ = 0;
  Vector sizes_;
  std::vector<Single> singles_;
  Vector single_sizes_;  // by single, then pool
  Vector moving_;
};

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_SHORTCUTS_COHORT_H_
