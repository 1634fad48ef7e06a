#include "storage/bind/cell_text.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "ir/text/utf8.h"
#include "ir/text/words.h"
#include "storage/formats/headers.h"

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

std::vector<std::string_view> split(std::string_view text, std::string_view separator,
                                    std::string_view any_of) {
  std::vector<std::string_view> parts;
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
std::vector<std::string_view> split_words(std::string_view part, const IsId& is_id) {
  std::vector<std::string_view> words = split(part, "", " \t/");
  if (!words.empty() && std::ranges::all_of(words, is_id)) {
    return words;
  }
  words = split(part, "", " \t");
  std::erase_if(words, [&](std::string_view word) {
    return !is_id(word) && is_among(word, {"and", "und", "et", "&", "+", "/"});
  });
  const auto could_be_id = [&](std::string_view word) {
    return is_id(word) || has_digit(word) ||
           (std::ranges::any_of(word, [](char c) { return c >= 'A' && c <= 'Z'; }) &&
            std::ranges::none_of(word, [](char c) { return c >= 'a' && c <= 'z'; }));
  };
  const bool are_ids = std::ranges::all_of(
      words, std::ranges::any_of(words, is_id) ? IsId(could_be_id) : IsId(has_digit));
  return are_ids ? words : std::vector{part};
}

}  // namespace

std::optional<bool> parse_boolean(std::string_view text) {
  if (is_among(text, {"true", "yes", "y", "1", "x", "on", "wahr", "ja", "vrai", "oui"})) {
    return true;
  }
  return is_among(text, {"false", "no", "n", "0", "off", "falsch", "nein", "faux", "non"})
             ? std::optional(false)
             : std::nullopt;
}

std::optional<std::string> plain_number(std::string_view text, char decimal) {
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

std::vector<std::string_view> split_list(std::string_view text, std::string_view separator) {
  // As a script prints a list: ['a', 'b'].
  const bool is_printed =
      separator.empty() && is_between(text, '[', ']') && text.find(']') == text.size() - 1;
  std::vector<std::string_view> parts =
      split(is_printed ? text.substr(1, text.size() - 2) : text, separator, ",;|\n");
  for (std::string_view& part : parts) {
    if (is_printed && (is_between(part, '\'', '\'') || is_between(part, '"', '"'))) {
      part = part.substr(1, part.size() - 2);
    }
  }
  return parts;
}

std::vector<std::string_view> split_links(std::string_view text, std::string_view separator,
                                          const std::function<bool(std::string_view)>& is_id) {
  if (is_id(text)) {
    return {text};
  }

  std::vector<std::string_view> links;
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
      std::ranges::copy(separator.empty() ? split_words(part, is_id) : std::vector{part},
                        std::back_inserter(links));
    }
  }
  return links;
}

}  // namespace crosscheck::storage
