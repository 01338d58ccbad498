// RcppExports.cpp includes this first, and then RcppEigen.h. No binding passes
// an Eigen type, so that header, and the warnings that it prints, are skipped.
#define RcppEigen__RcppEigen__h  // NOLINT(bugprone-reserved-identifier)
