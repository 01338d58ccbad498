// The coordinates in which a species' fish are stored: its classes, or a basis.
// A space puts the inputs into them, once for all the lanes that share one.
#ifndef RIVERPOP_CORE_SHORTCUTS_SPACE_H_
#define RIVERPOP_CORE_SHORTCUTS_SPACE_H_

#include "core/shortcuts/basis.h"

namespace riverpop::RIVERPOP_ISA {

class Space {
 public:
  Space(const Species& species, Team& team)
      : species_(species), team_(team), bins_(species.mesh.bins) {}

  bool reduced() const { return species_.method == Method::kBasis; }
  int size() const { return reduced() ? span_->basis.size() : bins_; }
  std::size_t packs() const { return packs_for(size()); }

  // Takes on a case's growth. What was handed out before may be dropped.
  void load(int which) {
    const bool renewed = reduced() && key_ != species_.kernel.at(which);
    if (renewed) span_ = Span::of(species_, which, team_);
    if (!reduced()) kernels_.load(species_, which);
    key_ = species_.kernel.at(which);
    if (renewed || vectors_.size() > 64 * species_.pools.size()) {
      vectors_.clear();
      steps_.clear();
    }
  }

  // The product of one or two inputs, or null if the first is absent.
  const Pack* vector(const Factors& factors) {
    if (factors[0] == nullptr) return nullptr;
    Vector& out = vectors_[factors];
    if (!out.empty()) return out.data();
    Vector full = padded(factors[0], bins_);
    if (factors[1] != nullptr) full = product(padded(factors[1], bins_), full);
    out.resize(packs());
    if (reduced()) {
      span_->projector.apply(full.data(), out.data());
    } else {
      out.swap(full);
    }
    return out.data();
  }

  // A pool's growth, or null for ages. In a basis it includes survival.
  const Matrix* growth(int pool, const double* kept) {
    if (species_.mesh.shifts()) return nullptr;
    if (!reduced()) return &kernels_.of(pool);
    return &projected(span_->growth[span_->growth_of[pool]], kept);
  }

  // Multiplies each class of stored fish by `factor`.
  void multiply(const double* factor, const Pack* fish, Pack* out) {
    if (reduced()) return projected(span_->projector, factor).apply(fish, out);
    const Pack* times = vector({factor});
    for (std::size_t p = 0; p < packs(); ++p) out[p] = fish[p] * times[p];
  }

  // Writes `count` stored vectors by class.
  void expand(const Pack* fish, double* out, int count = 1) {
    const std::size_t stride = packs_for(bins_);
    if (reduced()) {
      full_.resize(stride * count);
      span_->expander.apply(fish, full_.data(), count);
      fish = full_.data();
    }
    for (int k = 0; k < count; ++k, fish += stride)
      out = std::copy_n(numbers(fish), bins_, out);
  }

 private:
  // In the basis: the matrix that multiplies each class by `factor`, and then
  // applies `to_basis`.
  const Matrix& projected(const Matrix& to_basis, const double* factor) {
    const auto [found, fresh] = steps_.try_emplace({&to_basis, factor});
    if (!fresh) return found->second;
    const Vector times = padded(factor, bins_);
    full_.resize(size() * times.size());
    Pack* in = full_.data();
    for (int k = 0; k < size(); ++k) {
      const Pack* vector = span_->basis.at(k);
      for (const Pack& each : times) store(*in++, *vector++ * each);
    }
    Vector out(size() * packs());
    to_basis.apply(full_.data(), out.data(), size());
    return found->second = Matrix::from_columns(out.data(), size(), size());
  }

  const Species& species_;
  Team& team_;
  int bins_;
  int key_ = 0;
  Kernels kernels_;
  std::shared_ptr<const Span> span_;
  Vector full_;
  std::map<Factors, Vector> vectors_;
  std::map<std::pair<const Matrix*, const double*>, Matrix> steps_;
};

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_SHORTCUTS_SPACE_H_
