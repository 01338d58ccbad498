// The misfit of one year's length frequency.
//
// Fish caught together are alike, so a survey errs by whole stretches of
// length. The expected shares are therefore bent by a smooth curve, a sum of
// bumps with normal heights, and the sample is multinomial about the bent
// shares. The heights belong to this year alone, and are solved for here.
#ifndef RIVERPOP_CORE_SERIES_SURVEY_H_
#define RIVERPOP_CORE_SERIES_SURVEY_H_

#include "core/series/population.h"

namespace riverpop::series {

// Adds sign * x'x to the upper triangle of `to`, whose columns are `stride`
// apart, as are the rows of `x`. Four rows go at once, to spare the memory.
inline void add_products(double* to, const double* x, Index rows, Index size,
                         Index stride, double sign) {
  Index row = 0;
  for (; row + 4 <= rows; row += 4) {
    const double* a = x + row * stride;
    const double* b = a + stride;
    const double* c = b + stride;
    const double* d = c + stride;
    for (Index j = 0; j < size; ++j) {
      const double aj = sign * a[j], bj = sign * b[j];
      const double cj = sign * c[j], dj = sign * d[j];
      double* column = to + j * stride;
      const auto sum = [&](Index i) {
        return column[i] + aj * a[i] + bj * b[i] + cj * c[i] + dj * d[i];
      };
      for (Index i = 0; i < j; i += 2) {
        const double first = sum(i), second = sum(i + 1);
        column[i] = first;
        column[i + 1] = second;
      }
      if (j % 2 == 0) column[j] = sum(j);
    }
  }
  for (; row < rows; ++row) {
    const double* a = x + row * stride;
    for (Index j = 0; j < size; ++j) {
      add_scaled(to + j * stride, a, sign * a[j], j + 1);
    }
  }
}

class Survey {
 public:
  // `bumps` is [bump, class], and `sd` the spread of their heights.
  Survey(const double* bumps, Index size, Index classes, double sd)
      : bumps_(bumps),
        size_(size),
        classes_(classes),
        precision_(1 / (sd * sd)),
        heights_(size),
        trial_(size),
        step_(size),
        mean_(size),
        factor_(size * size),
        bent_(classes) {}

  // Half the deviance of a sample worth `weight` fish, plus the heights'
  // penalty, at their best values. The problem is convex: Newton's method.
  double misfit(const double* observed, const double* expected, double weight) {
    observed_ = observed;
    expected_ = expected;
    weight_ = weight;
    double saturated = 0;
    for (Index c = 0; c < classes_; ++c) {
      if (observed[c] > 0) {
        saturated += observed[c] * std::log(observed[c] / expected[c]);
      }
    }
    std::fill(heights_.begin(), heights_.end(), 0.0);
    std::copy_n(expected, classes_, bent_.begin());
    double value = 0;
    for (int round = 0; round < 50; ++round) {
      if (!(newton_step() > 1e-9)) break;
      double length = 1;
      double next = value;
      for (int halving = 0; halving < 30; ++halving, length /= 2) {
        trial_ = heights_;
        add_scaled(trial_.data(), step_.data(), length, size_);
        next = bend(trial_);
        if (next <= value) break;
      }
      heights_ = trial_;
      value = next;
    }
    return weight * saturated + value;
  }

  const Numbers& bent() const { return bent_; }
  const Numbers& heights() const { return heights_; }

  // How many of the heights the sample determines.
  double freedom() {
    auto count = static_cast<double>(size_);
    for (Index k = 0; k < size_; ++k) {
      std::fill(step_.begin(), step_.end(), 0.0);
      step_[k] = 1;
      forward(step_.data(), 1, 1);
      for (const double x : step_) count -= precision_ * x * x;
    }
    return count;
  }

  // `slopes` holds those of the log expected shares, a row for each class, and
  // is overwritten. Adds to the gradient, to Fisher's information net of the
  // heights, and to `leak`, the products of the heights' own slopes.
  void add_slopes(double* slopes, Index active, Index stride, double* gradient,
                  double* information, double* leak) {
    rows_.assign((size_ + 1) * stride, 0.0);
    double* centre = &rows_[size_ * stride];
    for (Index c = 0; c < classes_; ++c) {
      add_scaled(centre, slopes + c * stride, bent_[c], active);
    }
    for (Index c = 0; c < classes_; ++c) {
      double* row = slopes + c * stride;
      add_scaled(row, centre, -1, active);
      add_scaled(gradient, row, -weight_ * observed_[c], active);
      for (Index k = 0; k < size_; ++k) {
        const double height = bumps_[c * size_ + k];
        if (height == 0) continue;
        add_scaled(&rows_[k * stride], row, weight_ * bent_[c] * height,
                   active);
      }
      const double root = std::sqrt(weight_ * bent_[c]);
      for (Index i = 0; i < active; ++i) row[i] *= root;
    }
    add_products(information, slopes, classes_, active, stride, 1);
    forward(rows_.data(), active, stride);
    add_products(information, rows_.data(), size_, active, stride, -1);
    if (leak == nullptr) return;
    backward(rows_.data(), active, stride);
    add_products(leak, rows_.data(), size_, active, stride, 1);
  }

 private:
  // The lower Cholesky factor of the heights' information.
  double& at(Index row, Index column) { return factor_[row * size_ + column]; }

  // Sets the bent shares, and gives the change in misfit from having no bend.
  double bend(const Numbers& heights) {
    double total = 0;
    double gain = 0;
    for (Index c = 0; c < classes_; ++c) {
      double lift = 0;
      for (Index k = 0; k < size_; ++k)
        lift += bumps_[c * size_ + k] * heights[k];
      bent_[c] = expected_[c] * std::exp(lift);
      total += bent_[c];
      gain += observed_[c] * lift;
    }
    for (double& share : bent_) share /= total;
    double squares = 0;
    for (const double height : heights) squares += height * height;
    return weight_ * (std::log(total) - gain) + precision_ * squares / 2;
  }

  // Sets the factor and the step, and gives twice the fall that it promises.
  double newton_step() {
    std::fill(factor_.begin(), factor_.end(), 0.0);
    std::fill(mean_.begin(), mean_.end(), 0.0);
    for (Index k = 0; k < size_; ++k) step_[k] = -precision_ * heights_[k];
    for (Index c = 0; c < classes_; ++c) {
      const double* row = bumps_ + c * size_;
      for (Index k = 0; k < size_; ++k) {
        if (row[k] == 0) continue;
        const double part = bent_[c] * row[k];
        mean_[k] += part;
        step_[k] += weight_ * (observed_[c] * row[k] - part);
        for (Index j = 0; j <= k; ++j) at(k, j) += part * row[j];
      }
    }
    for (Index k = 0; k < size_; ++k) {
      for (Index j = 0; j <= k; ++j) {
        double sum = weight_ * (at(k, j) - mean_[k] * mean_[j]);
        for (Index i = 0; i < j; ++i) sum -= at(k, i) * at(j, i);
        at(k, j) = j < k ? sum / at(j, j) : std::sqrt(sum + precision_);
      }
    }
    forward(step_.data(), 1, 1);
    double promise = 0;
    for (const double x : step_) promise += x * x;
    backward(step_.data(), 1, 1);
    return promise;
  }

  // Solve with the factor, and with its transpose, for rows `stride` apart.
  void forward(double* x, Index active, Index stride) {
    for (Index k = 0; k < size_; ++k) {
      double* row = x + k * stride;
      for (Index j = 0; j < k; ++j) {
        add_scaled(row, x + j * stride, -at(k, j), active);
      }
      for (Index i = 0; i < active; ++i) row[i] /= at(k, k);
    }
  }

  void backward(double* x, Index active, Index stride) {
    for (Index k = size_ - 1; k >= 0; --k) {
      double* row = x + k * stride;
      for (Index j = k + 1; j < size_; ++j) {
        add_scaled(row, x + j * stride, -at(j, k), active);
      }
      for (Index i = 0; i < active; ++i) row[i] /= at(k, k);
    }
  }

  const double* bumps_;
  Index size_, classes_;
  double precision_;
  const double* observed_ = nullptr;
  const double* expected_ = nullptr;
  double weight_ = 0;
  Numbers heights_, trial_, step_, mean_, factor_, bent_, rows_;
};

}  // namespace riverpop::series

#endif  // RIVERPOP_CORE_SERIES_SURVEY_H_
