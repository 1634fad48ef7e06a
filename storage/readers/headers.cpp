#include "storage/readers/headers.h"

#include <algorithm>
#include <array>

#include "ir/base/utf8.h"
#include "ir/base/words.h"

namespace crosscheck::storage {
namespace {

/// Each list has its names between blanks, the likeliest first.
struct Vocabulary {
  Role role;
  std::string_view whole_names;
  std::string_view words;  // of a longer name
};

constexpr std::array vocabularies{
    Vocabulary{
        Role::link, " links link parent parents uplinks uplink refs traces ",
        " parent parents link links linked trace traces traced traceability derived derives "
        "satisfies satisfied verifies verified refines refined depends dependency dependencies "
        "implements covers upstream downstream blocks related relates children child "
        "eltern übergeordnet verweis verweise verknüpfung verknüpfungen "},
    Vocabulary{
        Role::id,
        " requirement_id req_id reqid requirementid id uid foreign_id foreignid object_identifier "
        "anforderungs_id identifier identifiant kennung issue_key key absolute_number "
        "requirement_number req_no nr no number nummer ref code ",
        " id uid identifier key "},
    Vocabulary{
        Role::heading,
        " heading object_heading chapter_name chaptername header überschrift objektüberschrift ",
        ""},
    Vocabulary{
        Role::text,
        " text requirement_text object_text primary_text statement requirement_statement "
        "anforderungstext objekttext description requirement_description requirement content "
        "contents body wording beschreibung anforderung texte exigence descripción requisito ",
        " text statement description beschreibung "},
    Vocabulary{Role::title, " title summary name long_name titel titre ", ""},
    Vocabulary{Role::kind,
               " type object_type spec_object_type artifact_type item_type work_item_type "
               "issue_type requirement_type req_type row_type kind category class typ art "
               "objekttyp kategorie ",
               ""},
};

/// Counts down from the first of the list; 0 if it is not there.
int rank_in(std::string_view list, std::string_view name) {
  const std::size_t at = list.find(' ' + std::string(name) + ' ');
  return at == std::string_view::npos
             ? 0
             : static_cast<int>(std::ranges::count(list.substr(at + 1), ' '));
}

bool has_word_of(std::string_view list, std::string_view name) {
  for (std::size_t begin = 0, end = 0; begin < name.size(); begin = end + 1) {
    end = std::min(name.find('_', begin), name.size());
    if (rank_in(list, name.substr(begin, end - begin)) > 0) {
      return true;
    }
  }
  return false;
}

/// "ForeignCreatedOn" becomes "Foreign Created On".
std::string with_humps_apart(std::string_view name) {
  std::string apart;
  for (std::size_t i = 0; i < name.size(); ++i) {
    const bool is_hump =
        i > 0 && name[i] >= 'A' && name[i] <= 'Z' && name[i - 1] >= 'a' && name[i - 1] <= 'z';
    if (is_hump) {
      apart += ' ';
    }
    apart += name[i];
  }
  return apart;
}

}  // namespace

std::string folded(std::string_view header) {
  std::string lower = ir::to_lower(header);
  std::ranges::replace_if(
      lower, [](char c) { return c == '_' || c == '.' || c == ',' || c == '\''; }, ' ');
  std::string_view rest = lower;
  std::string words;
  for (std::string_view word; !(word = ir::take_word(rest)).empty();) {
    if (!words.empty()) {
      words += '_';
    }
    words += word;
  }
  return words.empty() ? std::string(ir::trim(header)) : words;
}

std::string field_name_for(std::string_view header) {
  std::string name = folded(with_humps_apart(header));
  for (const std::string_view prefix : {"custom_field_", "req_if_", "fields_"}) {
    name.erase(0, name.starts_with(prefix) ? prefix.size() : 0);
  }
  return name;
}

HeaderSense sense_of(std::string_view header) {
  const std::string name = field_name_for(header);
  for (const Vocabulary& vocabulary : vocabularies) {
    if (const int rank = rank_in(vocabulary.whole_names, name); rank > 0) {
      return {vocabulary.role, 1 + rank};
    }
  }
  for (const Vocabulary& vocabulary : vocabularies) {
    if (has_word_of(vocabulary.words, name)) {
      return {vocabulary.role, 1};
    }
  }
  return {};
}

bool is_surely_id(std::string_view header) {
  const HeaderSense sense = sense_of(header);
  return sense.role == Role::id && sense.strength >= sense_of("identifier").strength;
}

bool has_digit(std::string_view text) {
  return std::ranges::any_of(text, [](char c) { return c >= '0' && c <= '9'; });
}

}  // namespace crosscheck::storage
