// Finds the records of a delimited file, and picks those worth parsing.
#ifndef RIVERPOP_CORE_TEXT_SKIM_H_
#define RIVERPOP_CORE_TEXT_SKIM_H_

#include <algorithm>
#include <cstddef>
#include <deque>
#include <istream>
#include <string>
#include <string_view>
#include <unordered_set>
#include <utility>
#include <vector>

namespace riverpop {

// What was odd about a record's quotes.
enum class Quoting { kSound, kStray, kDoubtful };

// Reads records so that every line belongs to one. People type quotes as ditto
// marks and inches, so a quote opens a field only if it closes in a sound place
// and what it encloses does not look like more records. Otherwise it is text.
class RecordReader {
 public:
  RecordReader(std::istream& in, char separator)
      : in_(in), separator_(separator) {}

  // `width` is the number of fields in the header, or 0 if that is not known.
  bool next(std::size_t width) {
    width_ = width;
    if (!has_line(0)) return false;
    record_.swap(lines_.front());
    spare_.swap(lines_.front());
    lines_.pop_front();
    quoting_ = Quoting::kSound;
    if (record_.find('"') == kNone) {
      split_plain();
    } else {
      split_quoted();
    }
    return true;
  }

  std::size_t size() const { return size_; }
  Quoting quoting() const { return quoting_; }

  // A field, counted from 0, without its outer quotes. Empty past the last.
  std::string_view field(std::size_t i) const {
    if (i >= size_) return {};
    const std::size_t first = i == 0 ? 0 : ends_[i - 1] + 1;
    const std::string_view text =
        trim(std::string_view(record_).substr(first, ends_[i] - first));
    const bool quoted = text.size() > 1 && text[0] == '"' && text.back() == '"';
    return quoted ? trim(text.substr(1, text.size() - 2)) : text;
  }

  // Whether any field past the header's holds something.
  bool overflows() const {
    for (std::size_t i = width_; i < size_; ++i) {
      if (!field(i).empty()) return true;
    }
    return false;
  }

 private:
  // How far a quoted field may reach.
  enum class Reach { kLines, kLine, kStrict };
  static constexpr std::size_t kNone = std::string::npos;
  static constexpr std::size_t kMostLines = 200;

  static std::string_view trim(std::string_view text) {
    while (!text.empty() && text.front() == ' ') text.remove_prefix(1);
    while (!text.empty() && text.back() == ' ') text.remove_suffix(1);
    return text;
  }

  std::size_t separators(std::string_view text) const {
    return std::count(text.begin(), text.end(), separator_);
  }

  // Reads ahead. A carriage return ends a line if there are records either
  // side.
  bool has_line(std::size_t index) {
    while (lines_.size() <= index) {
      if (!std::getline(in_, spare_)) return false;
      while (!spare_.empty() && spare_.back() == '\r') spare_.pop_back();
      std::size_t first = 0;
      std::size_t end = spare_.find('\r');
      if (end != kNone && separators(spare_) + 2 >= 2 * width_) {
        for (; end != kNone; first = end + 1, end = spare_.find('\r', first)) {
          lines_.push_back(spare_.substr(first, end - first));
        }
      }
      lines_.emplace_back().swap(spare_.erase(0, first));
    }
    return true;
  }

  // Has no branch in its loop, as nearly all of a large file passes through it.
  void split_plain() {
    const std::string_view text = record_;
    if (ends_.size() <= text.size()) ends_.resize(text.size() + 1);
    std::size_t* const ends = ends_.data();
    const char separator = separator_;
    std::size_t count = 0;
    for (std::size_t at = 0; at < text.size(); ++at) {
      ends[count] = at;
      count += text[at] == separator ? 1 : 0;
    }
    ends[count] = text.size();
    size_ = count + 1;
  }

  void split_quoted() {
    const std::size_t length = record_.size();
    split(Reach::kLines);
    if (joined_ > 0 && !swallows_records(length)) {
      if (enclosed() + 1 >= width_) quoting_ = Quoting::kDoubtful;
      for (; joined_ > 0; --joined_) lines_.pop_front();
      return;
    }
    if (joined_ > 0) {
      record_.resize(length);
      split(Reach::kLine);
    }
    if (size_ >= width_ || enclosed() == 0) return;
    // The record is short, and the missing separators are within quotes.
    const std::size_t before = size_;
    split(Reach::kStrict);
    if (size_ > before && !overflows()) return;
    split(Reach::kLine);
    if (size_ + enclosed() == width_) quoting_ = Quoting::kDoubtful;
  }

  std::size_t enclosed() const { return separators(record_) + 1 - size_; }

  void split(Reach reach) {
    ends_.clear();
    joined_ = 0;
    dittos_ = false;
    quoting_ = Quoting::kSound;
    for (std::size_t at = 0; at <= record_.size(); ++at) {
      while (record_[at] == ' ') ++at;
      if (record_[at] == '"') {
        const std::size_t closing = closing_quote(at, reach);
        if (closing == kNone) quoting_ = Quoting::kStray;
        if (closing != kNone) at = closing;
      }
      while (at < record_.size() && record_[at] != separator_) ++at;
      ends_.push_back(at);
    }
    size_ = ends_.size();
  }

  bool ends_field(std::size_t quote) const {
    const std::size_t at = record_.find_first_not_of(' ', quote + 1);
    return at == kNone || record_[at] == separator_ || record_[at] == '\n';
  }

  bool starts_field(std::size_t quote) const {
    const char before = record_[record_.find_last_not_of(' ', quote - 1)];
    return before == separator_ || before == '\n';
  }

  std::size_t closing_quote(std::size_t opening, Reach reach) {
    if (reach == Reach::kStrict && ends_field(opening)) return kNone;
    const std::size_t length = record_.size();
    const std::size_t joined = joined_;
    bool inner = false;  // Some programs leave inner quotes undoubled.
    for (std::size_t at = opening + 1;; ++at) {
      if (at == record_.size()) {
        if (reach != Reach::kLines || inner || !join_line()) break;
      } else if (record_[at] == '"') {
        if (!inner && record_[at + 1] == '"') {
          ++at;
        } else if (ends_field(at)) {
          dittos_ = dittos_ || (ends_field(opening) && starts_field(at));
          return at;
        } else if (reach == Reach::kStrict || starts_field(at)) {
          break;
        } else {
          inner = true;
        }
      }
    }
    record_.resize(length);
    joined_ = joined;
    return kNone;
  }

  bool join_line() {
    if (joined_ == kMostLines || !has_line(joined_)) return false;
    record_.append("\n").append(lines_[joined_++]);
    return true;
  }

  // For each field of a line, whether it is a number or a date.
  std::vector<bool> numbers(std::string_view line) const {
    std::vector<bool> found;
    for (std::size_t first = 0; first <= line.size();) {
      const auto end = std::min(line.find(separator_, first), line.size());
      const std::string_view text = line.substr(first, end - first);
      found.push_back(text.find_first_of("0123456789") != kNone &&
                      text.find_first_not_of("0123456789.,-+/\" ") == kNone);
      first = end + 1;
    }
    return found;
  }

  // Whether the lines joined to the first, of this length, are records too.
  bool swallows_records(std::size_t length) const {
    if (dittos_ && (enclosed() > 0 || width_ == 1)) return true;
    if (width_ == 0) return enclosed() > joined_;
    if (overflows()) return true;
    if (size_ >= width_ && enclosed() + 1 < width_) return false;
    const auto first = numbers(std::string_view(record_).substr(0, length));
    const bool wordy = std::count(first.begin(), first.end(), true) == 0;
    for (std::size_t line = 0; line < joined_; ++line) {
      const auto other = numbers(lines_[line]);
      if (wordy && other.size() >= width_ && first.size() >= width_)
        return true;
      for (std::size_t i = 0; i < std::min(first.size(), other.size()); ++i) {
        if (first[i] && other[i]) return true;
      }
    }
    return false;
  }

  std::istream& in_;
  char separator_;
  std::deque<std::string> lines_;  // Read, and not yet part of a record.
  std::string record_, spare_;
  std::vector<std::size_t> ends_;
  std::size_t width_ = 0, size_ = 0, joined_ = 0;
  bool dittos_ = false;  // Whether a field opened and closed with lone quotes.
  Quoting quoting_ = Quoting::kSound;
};

// A record is passed over only if its code is plainly not wanted, and earlier
// records have shown both that code and its sample. Anything odd is kept, for
// the parser to judge.
class Skimmer {
 public:
  // Fields count from 1, and 0 means that the file has none.
  Skimmer(int code, int sample, std::unordered_set<std::string> wanted)
      : code_field_(code), sample_field_(sample), wanted_(std::move(wanted)) {}

  bool worth_parsing(const RecordReader& record) {
    if (code_field_ == 0) return true;
    code_ = record.field(code_field_ - 1);
    if (!is_code(code_) || wanted_.count(code_) > 0) return true;
    if (sample_field_ > 0) sample_ = record.field(sample_field_ - 1);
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

  int code_field_, sample_field_;
  std::unordered_set<std::string> wanted_, codes_, samples_;
  std::string code_, sample_;
};

}  // namespace riverpop

#endif  // RIVERPOP_CORE_TEXT_SKIM_H_
