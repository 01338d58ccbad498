// R's entry points to the record reader.
#include <Rcpp/Lightest>
#include <fstream>
#include <vector>

#include "core/text/skim.h"

namespace {

// In the copy, these stand between fields and for a line break within one.
constexpr char kFieldMark = '\x1f', kBreakMark = '\x1e';

void append_field(std::string& line, std::string_view field) {
  for (const char c : field) {
    if (c == '\n') {
      line += kBreakMark;
    } else if (c != kFieldMark && c != '\r' && c != '\0') {
      line += c;
    }
  }
}

}  // namespace

// The fields of the first `count` records.
// [[Rcpp::export(rng = false)]]
std::vector<std::vector<std::string>> core_first_records(
    const std::string& from, char separator, int count) {
  std::ifstream in(from, std::ios::binary);
  riverpop::RecordReader reader(in, separator);
  std::vector<std::vector<std::string>> records;
  for (int row = 0; row < count && reader.next(0); ++row) {
    auto& fields = records.emplace_back(reader.size());
    for (std::size_t i = 0; i < fields.size(); ++i) {
      append_field(fields[i], reader.field(i));
    }
  }
  return records;
}

// Copies the records after the first `above` that are worth parsing, one to a
// line and with no quoting: the row's number, and then its `columns`. Returns
// how many it copied (-1 on failure), and the rows with stray quotes, doubtful
// quotes, and more than `width` fields.
// [[Rcpp::export(rng = false)]]
std::vector<std::vector<int>> core_skim(
    const std::string& from, const std::string& to, char separator, int above,
    int width, const std::vector<int>& columns, int code, int sample,
    const std::vector<std::string>& wanted) {
  std::ifstream in(from, std::ios::binary);
  std::ofstream out(to, std::ios::binary);
  riverpop::RecordReader reader(in, separator);
  riverpop::Skimmer skimmer(code, sample, {wanted.begin(), wanted.end()});
  for (int row = 0; row < above; ++row) reader.next(0);
  int copied = 0;
  std::vector<int> stray, doubtful, overlong;
  std::string line;
  for (int row = above + 1; reader.next(width); ++row) {
    if (row % 65536 == 0) Rcpp::checkUserInterrupt();
    if (reader.quoting() == riverpop::Quoting::kStray) stray.push_back(row);
    if (reader.quoting() == riverpop::Quoting::kDoubtful) {
      doubtful.push_back(row);
    }
    if (!skimmer.worth_parsing(reader)) continue;
    if (reader.overflows()) overlong.push_back(row);
    line = std::to_string(row);
    for (const int column : columns) {
      append_field(line += kFieldMark, reader.field(column - 1));
    }
    out << (line += '\n');
    ++copied;
  }
  out.close();
  if (!in.eof() || in.bad() || out.fail()) copied = -1;
  return {{copied}, stray, doubtful, overlong};
}
