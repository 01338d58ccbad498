// R's entry point to the file skimmer.
#include <Rcpp/Lightest>
#include <fstream>
#include <vector>

#include "core/skim.h"

// Copies the header, on `header_line`, and the records worth parsing. Returns
// their positions after the header, or none if the copy failed.
// [[Rcpp::export(rng = false)]]
std::vector<int> core_skim(const std::string& from, const std::string& to,
                           int header_line, char separator, int code,
                           int sample, const std::vector<std::string>& wanted) {
  std::ifstream in(from, std::ios::binary);
  std::ofstream out(to, std::ios::binary);
  std::string header;
  for (int line = 0; line < header_line; ++line) std::getline(in, header);
  out << header << '\n';
  riverpop::Skimmer skimmer(separator, code, sample,
                            {wanted.begin(), wanted.end()});
  std::vector<int> rows;
  for (int row = 1; skimmer.next(in); ++row) {
    if (row % 65536 == 0) Rcpp::checkUserInterrupt();
    if (!skimmer.worth_parsing()) continue;
    out << skimmer.record() << '\n';
    rows.push_back(row);
  }
  out.close();
  if (in.bad() || out.fail()) rows.clear();
  return rows;
}
