#include "storage/readers/bind/facts.h"

#include <algorithm>

#include "storage/readers/bind/cell_text.h"

namespace crosscheck::storage {
namespace {

enum class Subject : std::uint8_t {
  id,
  key,
  other_name,
  any_other_name,
  decimal_mark,
  any_id,
  id_with_blanks,
  id_that_is_a_word,
};

Topic topic_of(Subject subject, std::string_view name = {}) {
  return hash_combine(hash_bytes(name), static_cast<std::uint64_t>(subject));
}

Topic topic_of_sheet(Subject subject, std::size_t sheet) {
  return hash_combine(topic_of(subject), sheet);
}

Hash hash_of_answer(std::optional<std::string_view> answer) {
  return answer ? hash_bytes(*answer) : 0;
}

template <class Table>
void index_facts(std::string_view bytes, Table& table) {
  for (Unpacker facts(bytes); facts.has_more();) {
    const Topic topic = facts.number();
    table.emplace(topic, facts.text());
  }
}

}  // namespace

void Facts::add_id(std::string_view id) {
  ids_.push_back(topic_of(Subject::id, id));
}

void Facts::add_key(std::string_view key, std::string_view id) {
  names_.number(topic_of(Subject::key, key)).text(id);
}

void Facts::add_other_name(std::string_view name, std::string_view id) {
  names_.number(topic_of(Subject::other_name, name)).text(id);
  if (!std::exchange(has_other_names_, true)) {
    traits_.number(topic_of(Subject::any_other_name)).text({});
  }
}

void Facts::add_decimal_mark(std::string_view column, char mark) {
  traits_.number(topic_of(Subject::decimal_mark, column)).text({&mark, 1});
}

void Facts::add_id_shape(std::size_t sheet, IdShape shape) {
  for (const auto& [subject, holds] : {std::pair(Subject::any_id, shape.is_known),
                                       {Subject::id_with_blanks, shape.some_have_blanks},
                                       {Subject::id_that_is_a_word, shape.some_are_words}}) {
    if (holds) {
      traits_.number(topic_of_sheet(subject, sheet)).text({});
    }
  }
}

bool Facts::operator==(const Facts& other) const {
  return ids_ == other.ids_ && names_.bytes == other.names_.bytes &&
         traits_.bytes == other.traits_.bytes;
}

void Facts::pack(Packer& packer) const {
  packer.array(ids_).text(names_.bytes).text(traits_.bytes);
}

void Facts::unpack(Unpacker& packed) {
  ids_ = packed.array<Topic>();
  names_.bytes = packed.text();
  traits_.bytes = packed.text();
}

FactTable::FactTable(std::vector<const Facts*> pieces) : pieces_(std::move(pieces)) {
  for (const Facts* piece : pieces_) {
    index_facts(piece->traits_.bytes, traits_);
  }
}

std::optional<std::string_view> FactTable::trait(Topic topic) const {
  const auto found = traits_.find(topic);
  return found != traits_.end() ? std::optional(found->second) : std::nullopt;
}

std::optional<std::string_view> FactTable::name(Topic topic) const {
  std::call_once(is_indexed_, [this] {
    std::size_t count = 0;
    std::size_t named = 0;
    for (const Facts* piece : pieces_) {
      count += piece->ids_.size();
      named += piece->names_.bytes.empty() ? 0 : piece->ids_.size();
    }
    ids_.reserve(count);
    names_.reserve(named);
    for (const Facts* piece : pieces_) {
      ids_.insert(piece->ids_.begin(), piece->ids_.end());
      index_facts(piece->names_.bytes, names_);
    }
  });

  if (const auto found = names_.find(topic); found != names_.end()) {
    return found->second;
  }
  return ids_.contains(topic) ? std::optional(std::string_view()) : std::nullopt;
}

bool Answers::agree_with(const FactTable& facts) const {
  return std::ranges::all_of(traits,
                             [&](Answer given) {
                               return given.hash == hash_of_answer(facts.trait(given.topic));
                             }) &&
         std::ranges::all_of(names, [&](Answer given) {
           return given.hash == hash_of_answer(facts.name(given.topic));
         });
}

bool FactAsker::is_id(std::string_view text) {
  return ask_name(topic_of(Subject::id, text), is_one_token(text)) ||
         (has_other_names() && ask_name(topic_of(Subject::other_name, text)));
}

std::string_view FactAsker::target_of(const Datum& link) {
  if (link.is(Datum::Kind::reference)) {
    return ask_name(topic_of(Subject::key, link.text)).value_or(link.text);
  }
  if (!has_other_names() || ask_name(topic_of(Subject::id, link.shown()))) {
    return link.shown();
  }
  return ask_name(topic_of(Subject::other_name, link.text)).value_or(link.shown());
}

char FactAsker::decimal_mark(std::string_view column) {
  const std::optional<std::string_view> mark = ask_trait(topic_of(Subject::decimal_mark, column));
  return mark ? mark->front() : '\0';
}

IdShape FactAsker::id_shape(std::size_t sheet) {
  const auto holds = [&](Subject subject) {
    return ask_trait(topic_of_sheet(subject, sheet)).has_value();
  };
  return {holds(Subject::any_id), holds(Subject::id_with_blanks),
          holds(Subject::id_that_is_a_word)};
}

std::optional<std::string_view> FactAsker::ask_trait(Topic topic) {
  const std::optional<std::string_view> answer = facts_.trait(topic);
  if (answers_.traits.empty() || answers_.traits.back().topic != topic) {
    answers_.traits.push_back({topic, hash_of_answer(answer)});
  }
  return answer;
}

std::optional<std::string_view> FactAsker::ask_name(Topic topic, bool is_likely) {
  std::optional<std::string_view> answer = facts_.name(topic);
  if (!answer && is_partial_ && is_likely) {
    answer.emplace();
  }
  answers_.names.push_back({topic, hash_of_answer(answer)});
  return answer;
}

bool FactAsker::has_other_names() {
  if (!has_other_names_) {
    has_other_names_ = ask_trait(topic_of(Subject::any_other_name)).has_value();
  }
  return *has_other_names_;
}

}  // namespace crosscheck::storage
