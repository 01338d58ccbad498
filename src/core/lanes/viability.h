// Runs with chance: replicates fill the lanes, and only tallies are kept.
#ifndef RIVERPOP_CORE_LANES_VIABILITY_H_
#define RIVERPOP_CORE_LANES_VIABILITY_H_

#include "core/lanes/simulator.h"

namespace riverpop::RIVERPOP_ISA {

// Sums over one tile of replicates.
class Tally {
 public:
  Tally(const Problem& problem, const Viability& out)
      : out_(out),
        censuses_(problem.years + 1),
        been_low_(problem.species.size()),
        overflowed_(problem.species.size()),
        low_(censuses_ * been_low_.size()) {
    for (const Species& species : problem.species) {
      managed_ = managed_ || species.harvest_rate.any() ||
                 species.stocking.rule != Stocking::Rule::kNone;
    }
    if (managed_) yield_ = stockings_ = low_;
  }

  // The next block holds `size` replicates, from number `first` of this call.
  void begin_block(int first, int size) {
    first_ = first;
    size_ = size;
    in_use_ = lane_numbers() < all(size);
    for (Bits& low : been_low_) low = Bits{};
  }

  static Detail detail(int /*year*/) { return {true, false, false}; }

  RIVERPOP_INLINE void see(int year, int index, const Member& member) {
    const std::size_t cell = year + censuses_ * index;
    Bits low =
        (member.census.abundance <= member.founders * all(out_.threshold)) &
        ~member.overflowed;
    if (year < member.last_arrival) low = Bits{};
    if (out_.ever) low = been_low_[index] = been_low_[index] | low;
    low_[cell] = low_[cell] + where(low & in_use_, all(1));
    if (managed_) {
      yield_[cell] = yield_[cell] + where(in_use_, member.reported_yield());
      stockings_[cell] = stockings_[cell] + where(in_use_, member.stockings);
    }
    if (cell + 1 == censuses_ * (index + 1)) {
      overflowed_[index] =
          overflowed_[index] + where(member.overflowed & in_use_, all(1));
    }
    if (out_.abundance != nullptr) {
      const Pack abundance = member.reported(member.census.abundance);
      std::copy_n(numbers(&abundance), size_,
                  out_.abundance + first_ + cell * out_.replicates);
    }
  }

  void write(int tile) const {
    for (std::size_t s = 0; s < overflowed_.size(); ++s) {
      out_.overflowed[s + tile * overflowed_.size()] = total(overflowed_[s]);
    }
    const std::size_t offset = tile * low_.size();
    for (std::size_t cell = 0; cell < low_.size(); ++cell) {
      out_.low[offset + cell] = total(low_[cell]);
      out_.yield[offset + cell] = managed_ ? total(yield_[cell]) : 0;
      out_.stockings[offset + cell] = managed_ ? total(stockings_[cell]) : 0;
    }
  }

 private:
  Bits in_use_{};
  const Viability& out_;
  std::size_t censuses_;
  std::vector<Bits> been_low_;
  std::vector<Pack> overflowed_, low_, yield_, stockings_;
  bool managed_ = false;
  int first_ = 0, size_ = 0;
};

inline void viability(const Problem& problem, const Viability& out,
                      Team& team) {
  simulate(problem, out.tiles(), team, [&](int tile, Simulator& simulator) {
    Tally tally(problem, out);
    const int end = std::min(out.replicates, (tile + 1) * out.tile_size);
    for (int first = tile * out.tile_size; first < end; first += kLanes) {
      const int size = std::min(kLanes, end - first);
      tally.begin_block(first, size);
      simulator.seed(out.seed, out.first_replicate + first);
      simulator.run(Block::of(0, size), tally);
      team.checkpoint();
    }
    tally.write(tile);
  });
}

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_LANES_VIABILITY_H_
