// The coordinates in which a species' fish are stored: its classes, or a basis.
// A space puts the inputs into them, once for all the lanes that share one.
#ifndef RIVERPOP_CORE_LANES_SPACE_H_
#define RIVERPOP_CORE_LANES_SPACE_H_

#include "core/lanes/reduce.h"

namespace riverpop::RIVERPOP_ISA {

class Space {
 public:
  Space(const Species& species, Team& team)
      : species_(species),
        team_(team),
        bins_(species.mesh.bins),
        size_(bins_) {}

  bool reduced() const { return species_.method == Method::kBasis; }
  std::size_t packs() const { return packs_for(size_); }

  // Takes on a case's growth. What was handed out before may be dropped.
  void load(int which) {
    const bool regrown = kernels_.load(species_, which);
    const bool renewed =
        reduced() && (regrown || key_ != species_.kernel.at(which));
    if (renewed) span(which);
    if (renewed || vectors_.size() > 256 * species_.pools.size()) {
      vectors_.clear();
      steps_.clear();
    }
  }

  // The product of one or two inputs, or null if the first is absent.
  const Pack* vector(const Factors& factors) {
    if (factors[0] == nullptr) return nullptr;
    Vector& out = vectors_[factors];
    if (!out.empty()) return out.data();
    out = padded(factors[0], bins_);
    if (factors[1] != nullptr) out = product(padded(factors[1], bins_), out);
    if (reduced()) {
      const Vector full = out;
      out.resize(packs());
      projector_.apply(full.data(), out.data());
    }
    return out.data();
  }

  // A pool's growth, or null for ages. In a basis it includes survival.
  const Matrix* growth(int pool, const double* kept) {
    if (species_.mesh.shifts()) return nullptr;
    return reduced() ? projected(&kernels_.of(pool), kept) : &kernels_.of(pool);
  }

  // In a basis: the matrix that multiplies each class by `factor`, and then
  // applies `kernel` if there is one.
  const Matrix* projected(const Matrix* kernel, const double* factor) {
    const auto [found, fresh] = steps_.try_emplace({kernel, factor});
    Matrix& step = found->second;
    if (!fresh) return &step;
    const Vector times = padded(factor, bins_);
    Vector in;
    in.reserve(size_ * times.size());
    for (int k = 0; k < size_; ++k) {
      for (std::size_t p = 0; p < times.size(); ++p)
        in.push_back(basis_.at(k)[p] * times[p]);
    }
    Vector out(in.size());
    if (kernel != nullptr) {
      kernel->apply(in.data(), out.data(), size_);
      in.swap(out);
    }
    projector_.apply(in.data(), out.data(), size_);
    step = Matrix::dense(size_, size_);
    for (int k = 0; k < size_; ++k) {
      for (std::size_t p = 0; p < packs(); ++p)
        step.entry(static_cast<int>(p), k) = out[k * packs() + p];
    }
    return &step;
  }

  // Writes stored fish by class.
  void expand(const Pack* fish, double* out) {
    if (reduced()) {
      full_.assign(packs_for(bins_), Pack{});
      for (int k = 0; k < size_; ++k)
        add_scaled(numbers(fish)[k], basis_.at(k), full_.data(), full_.size());
      for (Pack& pack : full_) pack = flush(pack);
      fish = full_.data();
    }
    std::copy_n(numbers(fish), bins_, out);
  }

 private:
  void span(int which) {
    key_ = species_.kernel.at(which);
    basis_ = Basis(bins_);
    const double* mobility = species_.mobility.at(which);
    for (int pool = 0; pool < species_.count_pools(); ++pool) {
      const Matrix& kernel = kernels_.of(pool);
      if (pool > 0 && &kernel == &kernels_.of(pool - 1)) continue;
      basis_.add_range(kernel, nullptr, team_);
      if (mobility == nullptr) continue;
      const Vector factor = padded(mobility, bins_);
      basis_.add_range(kernel, &factor, team_);
    }
    for (const Life& life : species_.pools) {
      basis_.add(padded(life.recruit.at(which), bins_));
      basis_.add(padded(life.start.at(which), bins_));
    }
    size_ = basis_.size();
    projector_ = basis_.projector();
  }

  const Species& species_;
  Team& team_;
  int bins_, size_;
  int key_ = 0;
  Kernels kernels_;
  Basis basis_;
  Matrix projector_;
  Vector full_;
  std::map<Factors, Vector> vectors_;
  std::map<std::pair<const Matrix*, const double*>, Matrix> steps_;
};

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_LANES_SPACE_H_
