// Vectors and banded matrices, padded with zeros to whole packs.
#ifndef RIVERPOP_CORE_VECTORS_MATRIX_H_
#define RIVERPOP_CORE_VECTORS_MATRIX_H_

#include "core/vectors/pack.h"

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
  for (std::size_t p = 0; p < packs; ++p)
    store(sum, multiply_add(a[p], b[p], sum));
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

// Stored as panels of kLanes rows, each with just a band of the columns.
class Matrix {
 public:
  struct Band {
    int first, end;
    std::size_t offset;
  };

  Matrix() = default;
  Matrix(std::vector<Band> bands, int columns)
      : bands_(std::move(bands)), in_packs_(packs_for(columns)) {
    std::size_t stored = 0;
    for (Band& band : bands_) {
      band.offset = stored;
      stored += std::max(0, band.end - band.first);
    }
    values_.assign(stored, Pack{});
  }
  static Matrix dense(int rows, int columns) {
    Matrix out(std::vector<Band>(packs_for(rows), Band{0, columns, 0}),
               columns);
    out.dense_ = true;
    return out;
  }
  static Matrix from_columns(const Pack* values, int rows, int columns) {
    Matrix out = dense(rows, columns);
    for (int column = 0; column < columns; ++column) {
      for (int panel = 0; panel * kLanes < rows; ++panel)
        store(out.entry(panel, column), *values++);
    }
    return out;
  }

  // The product with a square matrix of `size` columns. This one has `rows`.
  Matrix times(const Matrix& right, int rows, int size) const {
    Vector out(bands_.size() * size);
    Vector columns(in_packs_ * kLanes);
    for (int first = 0; first < size; first += kLanes) {
      const int count = std::min(kLanes, size - first);
      Pack* to = columns.data();
      for (int column = first; column < first + count; ++column) {
        for (const Band& band : right.bands_) {
          const bool held = column >= band.first && column < band.end;
          *to++ =
              held ? right.values_[band.offset + column - band.first] : Pack{};
        }
      }
      apply(columns.data(), &out[first * bands_.size()], count);
    }
    return from_columns(out.data(), rows, size);
  }

  Pack& entry(int panel, int column) {
    return values_[bands_[panel].offset + column - bands_[panel].first];
  }

  double column_dot(int column, const Vector& with) const {
    Pack sum = all(0);
    for (std::size_t panel = 0; panel < bands_.size(); ++panel) {
      const Band& band = bands_[panel];
      if (column < band.first || column >= band.end) continue;
      store(sum, multiply_add(values_[band.offset + column - band.first],
                              with[panel], sum));
    }
    return total(sum);
  }

  // out = matrix * in, for `count` vectors stored one after another.
  void apply(const Pack* in, Pack* out, int count = 1) const {
    constexpr int kMost = kWidth == 8 ? 8 : kWidth / 2;
    if (count == 1 && dense_) return apply_dense<kWidth / 2>(0, in, out);
    for (std::size_t panel = 0; panel < bands_.size(); ++panel)
      apply_panel<kMost>(panel, in, out + panel, count);
  }

 private:
  // One vector would wait on each sum in turn, so it takes kPanels at a time.
  template <int kPanels>
  void apply_dense(std::size_t panel, const Pack* in, Pack* out) const {
    const std::size_t columns = bands_[0].end;
    for (; panel + kPanels <= bands_.size(); panel += kPanels) {
      Pack sums[kPanels];
      RIVERPOP_FOR (k, kPanels) sums[k] = all(0);
      const Pack* value = &values_[panel * columns];
      for (std::size_t j = 0; j < columns; ++j) {
        RIVERPOP_FOR (k, kPanels) {
          sums[k] = multiply_add(value[k * columns + j], all(numbers(in)[j]),
                                 sums[k]);
        }
      }
      RIVERPOP_FOR (k, kPanels) store(out[panel + k], sums[k]);
    }
    if constexpr (kPanels > 1) apply_dense<kPanels - 1>(panel, in, out);
  }

  // Takes kBatch vectors at a time, as many as the registers hold. Each sum
  // runs over the columns in order, so the batch size never changes a result.
  template <int kBatch>
  void apply_panel(std::size_t panel, const Pack* in, Pack* out,
                   int count) const {
    const Band& band = bands_[panel];
    const std::size_t in_packs = in_packs_;
    const std::size_t out_packs = bands_.size();
    for (; count >= kBatch; count -= kBatch) {
      Pack sums[kBatch];
      RIVERPOP_FOR (b, kBatch) sums[b] = all(0);
      const Pack* value = values_.data() + band.offset;
      for (int j = band.first; j < band.end; ++j, ++value) {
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

  std::vector<Band> bands_;
  std::size_t in_packs_ = 0;
  bool dense_ = false;
  Vector values_;
};

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_VECTORS_MATRIX_H_
