// Groups grid rows into blocks that can share vector lanes.
#ifndef RIVERPOP_CORE_BASE_BLOCKS_H_
#define RIVERPOP_CORE_BASE_BLOCKS_H_

#include <algorithm>
#include <array>
#include <numeric>
#include <vector>

#include "core/base/problem.h"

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
  void add(int row) {
    std::fill(rows.begin() + size, rows.end(), row);
    ++size;
  }
};

// Whether two rows have, for every species, the same cohort shapes or kernels.
inline bool share_lanes(const Problem& problem, int a, int b) {
  return a == b ||
         std::all_of(problem.species.begin(), problem.species.end(),
                     [=](const Species& species) {
                       return species.key().at(a) == species.key().at(b);
                     });
}

inline std::vector<Block> make_blocks(const Problem& problem, int threads) {
  std::vector<ByCase<int>> keys;
  int capacity = kLanes;
  for (const Species& species : problem.species) {
    if (species.key().size > 1) keys.push_back(species.key());
    // A lane of stored fish costs as much alone, so keep every thread busy.
    if (!species.by_cohort())
      capacity = std::min(kLanes, (problem.rows - 1) / threads + 1);
  }
  // Then by shape, as neighbours that agree share the rest of their set-up.
  for (const Species& species : problem.species) {
    if (!species.by_cohort() && species.shape.size > 1)
      keys.push_back(species.shape);
  }
  std::vector<int> order(problem.rows);
  std::iota(order.begin(), order.end(), 0);
  if (!keys.empty()) {
    std::stable_sort(order.begin(), order.end(), [&keys](int a, int b) {
      for (const auto& key : keys) {
        if (key.at(a) != key.at(b)) return key.at(a) < key.at(b);
      }
      return false;
    });
  }

  std::vector<Block> blocks;
  for (const int row : order) {
    if (blocks.empty() || blocks.back().size == capacity ||
        !share_lanes(problem, blocks.back().rows[0], row)) {
      blocks.emplace_back();
    }
    blocks.back().add(row);
  }
  return blocks;
}

}  // namespace riverpop

#endif  // RIVERPOP_CORE_BASE_BLOCKS_H_
