// What people type into cells: numbers in their own notation, yes and no, and lists.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include <boost/container/small_vector.hpp>

namespace crosscheck::storage {

std::optional<bool> parse_boolean(std::string_view text);

/// The number with a decimal point and no grouping, if `text` is one with this decimal mark.
std::optional<std::string> plain_number(std::string_view text, char decimal);

/// The mark that the text must have to be a number; 0 if either will do, or neither.
char decimal_mark_of(std::string_view text);

/// Whether it is a number with either mark, but not the same one, as "1,234" is.
bool is_ambiguous_number(std::string_view text);

std::optional<std::int64_t> parse_integer(std::string_view plain);
std::optional<double> parse_float(std::string_view plain);

/// Whether it has none of the characters that part the members of a list, or enclose them.
bool is_one_token(std::string_view text);

using TextParts = boost::container::small_vector<std::string_view, 8>;

/// Splits at `separator` or, if it is empty, at commas, semicolons, bars and line breaks.
TextParts split_list(std::string_view text, std::string_view separator);

/// The same for IDs, which blanks may part too, which may come with a role and a title, and where
/// "-" or "n/a" stands for none.
/// `is_id` knows those of the file.
TextParts split_links(std::string_view text, std::string_view separator,
                      const std::function<bool(std::string_view)>& is_id);

}  // namespace crosscheck::storage
