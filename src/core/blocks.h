// Groups grid rows into blocks that can share vector lanes.
#ifndef RIVERPOP_CORE_BLOCKS_H_
#define RIVERPOP_CORE_BLOCKS_H_

#include <algorithm>
#include <array>
#include <numeric>
#include <vector>

#include "core/problem.h"

namespace riverpop {

constexpr int kLanes = 16;

// The row in each lane. Lanes from `size` on repeat the last row.
struct Block {
  std::array<int, kLanes> rows{};
  int size = 0;

  static Block of(int row, int size) {
    Block block;
    block.rows.fill(row);
    block.size = size;
    return block;
  }
};

// Rows in a block have, for every species, the same cohort shapes or (when
// iterated directly) the same growth kernel.
inline std::vector<Block> make_blocks(const Problem& problem, int threads) {
  std::vector<ByCase<int>> keys;
  int capacity = kLanes;
  for (const Species& species : problem.species) {
    const bool cohort = species.method == Method::kCohort;
    const ByCase<int> key = cohort ? species.shape : species.growth.index;
    if (key.size > 1 && !problem.by_year) keys.push_back(key);
    // A directly iterated lane costs as much alone, so keep every thread busy.
    if (!cohort) capacity = std::min(kLanes, (problem.rows - 1) / threads + 1);
  }
  const auto before = [&keys](int a, int b) {
    for (const auto& key : keys) {
      if (key.at(a) != key.at(b)) return key.at(a) < key.at(b);
    }
    return false;
  };
  std::vector<int> order(problem.rows);
  std::iota(order.begin(), order.end(), 0);
  if (!keys.empty()) std::stable_sort(order.begin(), order.end(), before);

  std::vector<Block> blocks;
  for (const int row : order) {
    if (blocks.empty() || blocks.back().size == capacity ||
        before(blocks.back().rows[0], row)) {
      blocks.emplace_back();
    }
    Block& block = blocks.back();
    std::fill(block.rows.begin() + block.size, block.rows.end(), row);
    ++block.size;
  }
  return blocks;
}

}  // namespace riverpop

#endif  // RIVERPOP_CORE_BLOCKS_H_
