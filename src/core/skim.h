// Picks out the records of a large delimited file that are worth parsing.
//
// A record is passed over only if its code is plainly not wanted, and earlier
// records have shown both that code and its sample. Anything odd is kept, for
// the parser to judge.
#ifndef RIVERPOP_CORE_SKIM_H_
#define RIVERPOP_CORE_SKIM_H_

#include <algorithm>
#include <istream>
#include <string>
#include <string_view>
#include <unordered_set>
#include <utility>

namespace riverpop {

class Skimmer {
 public:
  // Fields count from 1. A `sample` of 0 means that the file has none.
  Skimmer(char separator, int code, int sample,
          std::unordered_set<std::string> wanted)
      : separator_(separator),
        code_field_(code),
        sample_field_(sample),
        wanted_(std::move(wanted)) {}

  // Reads the next record, which runs on while a quoted field is open.
  bool next(std::istream& in) {
    if (!std::getline(in, record_)) return false;
    code_.clear();
    sample_.clear();
    std::size_t at = 0;
    for (int field = 1; at <= record_.size(); ++field, ++at) {
      const std::size_t first = at;
      if (record_[at] == '"') at = closing_quote(in, at);
      while (at < record_.size() && record_[at] != separator_) ++at;
      if (field == code_field_) code_ = bare(first, at);
      if (field == sample_field_) sample_ = bare(first, at);
    }
    return true;
  }

  const std::string& record() const { return record_; }

  bool worth_parsing() {
    if (!is_code(code_) || wanted_.count(code_) > 0) return true;
    const bool new_code = codes_.insert(code_).second;
    return samples_.insert(sample_).second || new_code;
  }

 private:
  static bool is_code(const std::string& text) {
    return text.size() == 4 &&
           std::all_of(text.begin(), text.end(), [](char c) {
             return (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9');
           });
  }

  std::size_t closing_quote(std::istream& in, std::size_t opening) {
    std::string line;
    for (std::size_t at = opening + 1;; ++at) {
      if (at == record_.size()) {
        if (!std::getline(in, line)) return at;
        record_.append("\n").append(line);
      } else if (record_[at] == '"' && record_[++at] != '"') {
        return at;
      }
    }
  }

  // A field without its quotes or line end.
  std::string_view bare(std::size_t first, std::size_t end) const {
    const auto wraps = [](char c) { return c == '"' || c == '\r'; };
    while (first < end && wraps(record_[first])) ++first;
    while (first < end && wraps(record_[end - 1])) --end;
    return std::string_view(record_).substr(first, end - first);
  }

  char separator_;
  int code_field_, sample_field_;
  std::unordered_set<std::string> wanted_, codes_, samples_;
  std::string record_, code_, sample_;
};

}  // namespace riverpop

#endif  // RIVERPOP_CORE_SKIM_H_
