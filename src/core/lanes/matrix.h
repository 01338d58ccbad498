// Vectors and banded matrices, padded with zeros to whole packs.
#ifndef RIVERPOP_CORE_LANES_MATRIX_H_
#define RIVERPOP_CORE_LANES_MATRIX_H_

#include "core/lanes/pack.h"

namespace riverpop::RIVERPOP_ISA {

using Vector = std::vector<Pack>;

inline std::size_t packs_for(int size) { return (size + kLanes - 1) / kLanes; }

inline Vector padded(const double* values, int size) {
  Vector out(packs_for(size));
  std::copy_n(values, size, numbers(out.data()));
  for (Pack& pack : out) pack = flush(pack);
  return out;
}

RIVERPOP_INLINE double dot(const Pack* a, const Pack* b, std::size_t packs) {
  Pack sum = all(0);
  for (std::size_t p = 0; p < packs; ++p) sum = multiply_add(a[p], b[p], sum);
  return total(sum);
}

// to += times * from
RIVERPOP_INLINE void add_scaled(double times, const Pack* from, Pack* to,
                                std::size_t packs) {
  for (std::size_t p = 0; p < packs; ++p)
    store(to[p], multiply_add(all(times), from[p], to[p]));
}

inline Vector product(Vector a, const Vector& b) {
  for (std::size_t p = 0; p < a.size(); ++p) a[p] = a[p] * b[p];
  return a;
}

// Stored as panels of kLanes rows, each with just a span of the columns.
class Matrix {
 public:
  struct Span {
    int first, end;
    std::size_t offset;
  };

  Matrix() = default;
  Matrix(std::vector<Span> spans, int columns)
      : spans_(std::move(spans)), in_packs_(packs_for(columns)) {
    std::size_t stored = 0;
    for (Span& span : spans_) {
      span.offset = stored;
      stored += std::max(0, span.end - span.first);
    }
    values_.assign(stored, Pack{});
  }
  static Matrix dense(int rows, int columns) {
    return {std::vector<Span>(packs_for(rows), Span{0, columns, 0}), columns};
  }

  Pack& entry(int panel, int column) {
    return values_[spans_[panel].offset + column - spans_[panel].first];
  }

  double at(int row, int column) const {
    const Span& span = spans_[row / kLanes];
    if (column < span.first || column >= span.end) return 0;
    return lane(values_[span.offset + column - span.first], row % kLanes);
  }

  // out = matrix * in, for `count` vectors stored one after another.
  void apply(const Pack* in, Pack* out, int count = 1) const {
    for (std::size_t panel = 0; panel < spans_.size(); ++panel) {
      apply_panel<kWidth == 8 ? 8 : kWidth / 2>(panel, in, out + panel, count);
    }
  }

 private:
  // Takes kBatch vectors at a time, as many as the registers hold. Each sum
  // runs over the columns in order, so the batch size never changes a result.
  template <int kBatch>
  void apply_panel(std::size_t panel, const Pack* in, Pack* out,
                   int count) const {
    const Span& span = spans_[panel];
    const std::size_t in_packs = in_packs_;
    const std::size_t out_packs = spans_.size();
    for (; count >= kBatch; count -= kBatch) {
      Pack sums[kBatch];
      RIVERPOP_FOR (b, kBatch) sums[b] = all(0);
      const Pack* value = values_.data() + span.offset;
      for (int j = span.first; j < span.end; ++j, ++value) {
        RIVERPOP_FOR (b, kBatch) {
          sums[b] =
              multiply_add(*value, all(numbers(in + b * in_packs)[j]), sums[b]);
        }
      }
      RIVERPOP_FOR (b, kBatch) store(out[b * out_packs], sums[b]);
      in += kBatch * in_packs;
      out += kBatch * out_packs;
    }
    if constexpr (kBatch > 1) apply_panel<kBatch / 2>(panel, in, out, count);
  }

  std::vector<Span> spans_;
  std::size_t in_packs_ = 0;
  Vector values_;
};

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_LANES_MATRIX_H_
