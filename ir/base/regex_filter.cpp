#include "ir/base/regex_filter.h"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>

#include <re2/filtered_re2.h>

#include "ir/base/byte_block.h"
#include "ir/base/utf8.h"

namespace crosscheck::ir {
namespace {

using TextBlock = ByteBlock<16>;

constexpr int shortest_literal = 2;
constexpr std::size_t most_literals = 6;  // looking for more takes as long as matching
constexpr std::size_t longest_pattern = 200;
constexpr std::size_t longest_text = 1024;

/// Compares the literal's two ends at many offsets at once. A block of padding follows the text.
bool holds_literal(std::string_view text, std::string_view literal) {
  for (std::size_t at = 0; at + literal.size() <= text.size(); at += TextBlock::width) {
    const char* start = text.data() + at;
    std::uint64_t found = TextBlock(start).equal(literal.front()) &
                          TextBlock(start + literal.size() - 1).equal(literal.back());
    for (; found != 0; found &= found - 1) {
      const std::size_t offset = std::min(at + std::countr_zero(found), text.size());
      if (text.substr(offset).starts_with(literal)) {
        return true;
      }
    }
  }
  return false;
}

}  // namespace

RegexFilter::RegexFilter(const std::string& pattern) {
  re2::FilteredRE2 filter(shortest_literal);
  int id = 0;
  if (pattern.size() > longest_pattern ||
      filter.Add(pattern, re2::RE2::Quiet, &id) != re2::RE2::NoError) {
    return;
  }
  std::vector<std::string> literals;
  filter.Compile(&literals);

  const auto may_match_with = [&](const std::vector<int>& present) {
    std::vector<int> patterns;
    filter.AllPotentials(present, &patterns);
    return !patterns.empty();
  };
  if (literals.size() > 10 * most_literals || may_match_with({})) {
    return;
  }

  // Finds as many literals as it can that give no match together, trying the short ones first. A
  // match then needs one of the others.
  std::vector<int> order(literals.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int literal) { return literals[literal].size(); });
  std::vector<int> too_few;
  for (const int literal : order) {
    too_few.push_back(literal);
    if (may_match_with(too_few)) {
      too_few.pop_back();
      literals_.push_back(literals[literal]);
    }
  }
  if (literals_.size() > most_literals) {
    literals_.clear();
  }
}

bool RegexFilter::may_match(std::string_view text) const {
  if (literals_.empty() || text.size() > longest_text) {
    return true;
  }

  std::array<char, longest_text + TextBlock::width> lower;  // set as far as it is read
  std::fill_n(lower.begin() + text.size(), TextBlock::width, '\0');
  return !lower_ascii(text, lower.data()) ||
         std::ranges::any_of(literals_, [&](const std::string& literal) {
           return holds_literal({lower.data(), text.size()}, literal);
         });
}

}  // namespace crosscheck::ir
