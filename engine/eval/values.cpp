#include "engine/eval/values.h"

#include <algorithm>
#include <optional>

#include "ir/limits.h"

namespace crosscheck::engine {

World::World(const ir::Program& program, storage::Corpus& loaded, const storage::Thesaurus& words)
    : corpus(loaded), thesaurus(words) {
  for (const std::string& text : program.texts) {
    texts.push_back(to_word(loaded.values.intern(text)));
  }
}

Values::Scope::~Scope() {
  if (values_.computed_.size() <= count_) {
    return;
  }
  for (; values_.computed_.size() > count_; values_.computed_.pop_back()) {
    values_.words_of_computed_.erase(values_.computed_.back());
    values_.computed_bytes_ -= values_.computed_.back().bytes.size();
  }
  values_.memory_.rewind(mark_);
}

ir::Outcome Values::make(std::string_view bytes) {
  if (bytes.size() > ir::max_computed_bytes) {
    return ir::failure(ir::FaultKind::value_too_large);
  }

  Computed value{bytes, storage::hash_bytes(bytes)};
  if (const std::optional<storage::ValueId> stored = pool_.find(bytes, value.hash)) {
    return {to_word(*stored)};
  }
  if (const auto known = words_of_computed_.find(value); known != words_of_computed_.end()) {
    return {known->second};
  }

  char* copy = memory_.take<char>(bytes.size());
  std::ranges::copy(bytes, copy);
  value.bytes = {copy, bytes.size()};

  const ir::Word word = first_computed + computed_.size();
  computed_.push_back(value);
  words_of_computed_.emplace(value, word);
  computed_bytes_ += bytes.size();
  return {word};
}

storage::WordId Values::look_up(ir::Word string) {
  if (string >= first_computed) {
    return world.thesaurus.find(text(string));
  }

  constexpr std::size_t remembered = 1 << 12;
  recent_look_ups_.resize(remembered);
  LookUp& recent = recent_look_ups_[storage::hash_combine(0, string) % remembered];
  if (recent.string != string) {
    recent = {string, world.thesaurus.find(text(string))};
  }
  return recent.word;
}

}  // namespace crosscheck::engine
