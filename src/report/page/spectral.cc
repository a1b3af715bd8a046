#include <Eigen/IterativeLinearSolvers>
#include <Eigen/SparseCore>

#include <algorithm>
#include <cmath>

#include "report/page/layout.h"

namespace weft {

std::vector<Layout::Point> SpectralPoints(const AdjacencyLists& neighbours) {
  constexpr int kRounds = 30;
  constexpr double kMostWork = 3e8;
  const auto count = static_cast<int>(neighbours.size());
  if (count < 3) {
    std::vector<Layout::Point> points(count);
    if (count == 2) points = {{-M_SQRT1_2, 0}, {M_SQRT1_2, 0}};
    return points;
  }
  std::vector<Eigen::Triplet<double>> entries;
  for (int node = 0; node < count; ++node) {
    entries.emplace_back(node, node, static_cast<double>(neighbours[node].size()));
    for (const uint32_t peer : neighbours[node]) entries.emplace_back(node, static_cast<int>(peer), -1);
  }
  Eigen::SparseMatrix<double> laplacian(count, count);
  laplacian.setFromTriplets(entries.begin(), entries.end());

  // Inverse iteration, kept clear of the constant vector. Conjugate gradients need no factors, which for a
  // random graph would be dense.
  Eigen::ConjugateGradient<Eigen::SparseMatrix<double>, Eigen::Lower | Eigen::Upper,
                           Eigen::IdentityPreconditioner>
      solver(laplacian);
  solver.setTolerance(1e-6);
  solver.setMaxIterations(
      std::max(10, static_cast<int>(kMostWork / (2 * kRounds * static_cast<double>(entries.size())))));
  // Where eigenvalues are equal, as in a complete graph, the start decides: a circle, a little uneven so that
  // it has a share of every eigenvector.
  Eigen::VectorXd x(count);
  Eigen::VectorXd y(count);
  for (int node = 0; node < count; ++node) {
    const double angle = 2 * M_PI * node / count;
    const double uneven = static_cast<double>(node) * node;
    x[node] = std::cos(angle) + 0.02 * std::sin(uneven);
    y[node] = std::sin(angle) + 0.02 * std::cos(uneven);
  }
  for (int round = 0; round <= kRounds; ++round) {
    for (Eigen::VectorXd* vector : {&x, &y}) {
      if (round > 0) *vector = Eigen::VectorXd(solver.solve(*vector));
      vector->array() -= vector->mean();
      if (vector == &y) y -= y.dot(x) * x;
      vector->normalize();
    }
  }
  std::vector<Layout::Point> points(count);
  for (int node = 0; node < count; ++node) points[node] = {x[node], y[node]};
  return points;
}

}  // namespace weft
