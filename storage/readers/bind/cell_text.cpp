#include "storage/readers/bind/cell_text.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "ir/base/utf8.h"
#include "ir/base/words.h"
#include "storage/readers/headers.h"

namespace crosscheck::storage {
namespace {

constexpr std::size_t npos = std::string_view::npos;
constexpr std::string_view decimal_digits = "0123456789";

bool is_among(std::string_view text, std::initializer_list<std::string_view> words) {
  return text.size() < 10 && std::ranges::count(words, ir::to_lower(text)) > 0;
}

std::string_view take_digits(std::string_view& text) {
  const std::string_view taken = text.substr(0, text.find_first_not_of(decimal_digits));
  text.remove_prefix(taken.size());
  return taken;
}

bool take(std::string_view& text, std::initializer_list<std::string_view> prefixes) {
  const auto* found = std::ranges::find_if(
      prefixes, [&](std::string_view prefix) { return text.starts_with(prefix); });
  text.remove_prefix(found != prefixes.end() ? found->size() : 0);
  return found != prefixes.end();
}

TextParts split(std::string_view text, std::string_view separator, std::string_view any_of) {
  TextParts parts;
  for (std::size_t begin = 0, end = 0; begin < text.size();
       begin = end + std::max<std::size_t>(separator.size(), 1)) {
    end = std::min(
        separator.empty() ? text.find_first_of(any_of, begin) : text.find(separator, begin),
        text.size());
    if (const std::string_view part = ir::trim(text.substr(begin, end - begin)); !part.empty()) {
      parts.push_back(part);
    }
  }
  return parts;
}

bool is_between(std::string_view text, char first, char last) {
  return text.size() >= 2 && text.front() == first && text.back() == last;
}

using IsId = std::function<bool(std::string_view)>;

/// The ID in "refines: R-1 - Start the pump", which may lack the role or the title.
std::optional<std::string_view> id_in_caption(std::string_view part) {
  const std::string_view untitled = part.substr(0, part.find(" - "));
  const std::size_t colon = untitled.find(": ");
  const std::string_view id = ir::trim(untitled.substr(colon == npos ? 0 : colon + 2));
  const bool is_role = colon == npos || !has_digit(untitled.substr(0, colon));
  const bool is_range = part.size() > untitled.size() && colon == npos &&
                        part.find(' ', untitled.size() + 3) == npos &&
                        has_digit(part.substr(untitled.size()));
  return id != part && is_role && !is_range && has_digit(id) && id.find(' ') == npos &&
                 id.find_first_not_of(decimal_digits) != npos
             ? std::optional(id)
             : std::nullopt;
}

/// The IDs in "R-1 R-2", "R-1 and R-2" or "R-1/R-2"; or else the part as it is.
TextParts split_words(std::string_view part, const IsId& is_id) {
  TextParts words = split(part, "", " \t/");
  if (!words.empty() && std::ranges::all_of(words, is_id)) {
    return words;
  }
  words = split(part, "", " \t");
  const auto is_joint = [&](std::string_view word) {
    return is_among(word, {"and", "und", "et", "&", "+", "/"}) && !is_id(word);
  };
  words.erase(std::remove_if(words.begin(), words.end(), is_joint), words.end());
  const auto could_be_id = [&](std::string_view word) {
    return is_id(word) || has_digit(word) ||
           (std::ranges::any_of(word, [](char c) { return c >= 'A' && c <= 'Z'; }) &&
            std::ranges::none_of(word, [](char c) { return c >= 'a' && c <= 'z'; }));
  };
  const bool are_ids = std::ranges::all_of(
      words, std::ranges::any_of(words, is_id) ? IsId(could_be_id) : IsId(has_digit));
  return are_ids ? words : TextParts{part};
}

}  // namespace

std::optional<bool> parse_boolean(std::string_view text) {
  constexpr std::size_t longest = 6;
  if (text.empty() || text.size() > longest ||
      std::string_view("01fjnotvwxy").find(static_cast<char>(text[0] | 0x20)) == npos) {
    return std::nullopt;
  }
  if (is_among(text, {"true", "yes", "y", "1", "x", "on", "wahr", "ja", "vrai", "oui"})) {
    return true;
  }
  return is_among(text, {"false", "no", "n", "0", "off", "falsch", "nein", "faux", "non"})
             ? std::optional(false)
             : std::nullopt;
}

std::optional<std::string> plain_number(std::string_view text, char decimal) {
  constexpr std::size_t few_digits = 15;
  if (!text.empty() && text.size() <= few_digits &&
      text.find_first_not_of(decimal_digits) == npos) {
    return std::string(text);
  }

  std::string plain = take(text, {"-", "\u2212"}) ? "-" : "";
  if (plain.empty()) {
    take(text, {"+"});
  }
  const std::string_view first = take_digits(text);
  plain += first;

  const bool may_group = !first.empty() && first.size() <= 3 && first[0] != '0';
  while (may_group &&
         take(text, {decimal == '.' ? "," : ".", " ", "'", "\u2019", "\u00A0", "\u202F"})) {
    const std::string_view group = take_digits(text);
    if (group.size() != 3) {
      return std::nullopt;
    }
    plain += group;
  }
  if (take(text, {{&decimal, 1}})) {
    plain.append(".").append(take_digits(text));
  }
  if (plain.find_first_of(decimal_digits) == npos) {
    return std::nullopt;
  }

  if (take(text, {"e", "E"})) {
    plain += text.starts_with('-') ? "e-" : "e";
    take(text, {"-", "+"});
    plain += take_digits(text);
  }
  return text.empty() && parse_float(plain) ? std::optional(plain) : std::nullopt;
}

char decimal_mark_of(std::string_view text) {
  const bool starts_with_letter = !text.empty() && text[0] >= 'A';
  if ((starts_with_letter && !text.starts_with("\u2212")) || text.find_first_of(".,") == npos) {
    return 0;
  }
  const bool with_point = plain_number(text, '.').has_value();
  if (with_point == plain_number(text, ',').has_value()) {
    return 0;
  }
  return with_point ? '.' : ',';
}

bool is_ambiguous_number(std::string_view text) {
  return decimal_mark_of(text) == 0 && plain_number(text, '.') != plain_number(text, ',');
}

std::optional<std::int64_t> parse_integer(std::string_view plain) {
  std::int64_t number = 0;
  const auto [end, error] = std::from_chars(plain.begin(), plain.end(), number);
  const std::string_view rest(end, plain.end());
  const bool is_whole = rest.empty() || (rest[0] == '.' && rest.find_first_not_of('0', 1) == npos);
  return error == std::errc() && is_whole ? std::optional(number) : std::nullopt;
}

std::optional<double> parse_float(std::string_view plain) {
  double number = 0;
  const auto [end, error] = std::from_chars(plain.begin(), plain.end(), number);
  return error == std::errc() && end == plain.end() && std::isfinite(number) ? std::optional(number)
                                                                             : std::nullopt;
}

bool is_one_token(std::string_view text) {
  static constexpr auto parts_or_encloses = [] {
    std::array<bool, 256> table{};
    for (const char special : std::string_view(" \t\n/,;|[")) {
      table[static_cast<unsigned char>(special)] = true;
    }
    return table;
  }();
  return std::ranges::none_of(
      text, [](char c) { return parts_or_encloses[static_cast<unsigned char>(c)]; });
}

TextParts split_list(std::string_view text, std::string_view separator) {
  // As a script prints a list: ['a', 'b'].
  const bool is_printed =
      separator.empty() && is_between(text, '[', ']') && text.find(']') == text.size() - 1;
  TextParts parts = split(is_printed ? text.substr(1, text.size() - 2) : text, separator, ",;|\n");
  for (std::string_view& part : parts) {
    if (is_printed && (is_between(part, '\'', '\'') || is_between(part, '"', '"'))) {
      part = part.substr(1, part.size() - 2);
    }
  }
  return parts;
}

TextParts split_links(std::string_view text, std::string_view separator,
                      const std::function<bool(std::string_view)>& is_id) {
  // The first test is for speed: such a text is one link, whether or not a record has that ID.
  if ((has_digit(text) && is_one_token(text) && ir::trim(text) == text &&
       (separator.empty() || text.find(separator) == npos)) ||
      is_id(text)) {
    return {text};
  }

  TextParts links;
  bool is_in_title = false;  // which may hold commas
  for (const std::string_view part : split_list(text, separator)) {
    if (is_id(part)) {
      links.push_back(part);
    } else if (const std::optional<std::string_view> id = id_in_caption(part)) {
      links.push_back(*id);
      is_in_title = part.find(" - ") != npos;
    } else if (!(is_in_title && (!has_digit(part) || part.find(' ') != npos)) &&
               !is_among(part,
                         {"-", "--", "\u2013", "\u2014", "n/a", "na", "none", "null", "keine"})) {
      std::ranges::copy(separator.empty() ? split_words(part, is_id) : TextParts{part},
                        std::back_inserter(links));
    }
  }
  return links;
}

}  // namespace crosscheck::storage
