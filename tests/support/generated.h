// Runs the generators of patterns and corpora within the test's process.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace crosscheck::tests {

/// A model with a field of every kind.
inline constexpr const char* every_kind_of_field = R"(
type part { name string; whole part; }
requirement need {
  id string; text string; on boolean; level integer; share float; owner part; up need;
  tags set<string>; steps list<integer>; grid list<list<float>>; parts set<part>;
  limits map<string, list<integer>>; flags map<boolean, part>; odd list<map<set<part>, map<need, float>>>;
})";

// These two give what was written, followed by the error if there was one.

std::string printed_pattern(const std::string& pattern, std::uint64_t seed = 1,
                            std::uint64_t max_bytes = 1'000'000);

std::string made_up_corpus(const std::string& model, const std::vector<std::string>& counts,
                           const std::vector<std::string>& patterns = {}, std::uint64_t seed = 1);

/// The JSON under the key, from each line that has it.
std::vector<std::string> json_column(const std::string& lines, std::string_view key);

}  // namespace crosscheck::tests
