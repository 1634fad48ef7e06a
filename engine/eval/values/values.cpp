#include "engine/eval/values/values.h"

#include <algorithm>
#include <optional>

#include "storage/values/collections.h"

namespace crosscheck::engine {

World::World(const ir::Program& compiled, storage::Corpus& loaded, const storage::Thesaurus& words)
    : program(compiled),
      corpus(loaded),
      thesaurus(words),
      searches(compiled.searches.size()),
      globals(compiled.globals.size()) {
  for (const std::string& text : program.texts) {
    // Interning may move the pool, which must not happen for a program whose report is being read.
    const std::optional<storage::ValueId> known =
        loaded.values.find(text, storage::hash_bytes(text));
    texts.push_back(to_word(known ? *known : loaded.values.intern(text)));
  }
}

void Values::Scope::copy_out(const ir::Type& type, std::span<ir::Word> words,
                             storage::Portable& copies) const {
  boost::unordered_flat_map<std::pair<ir::Word, const ir::Type*>, ir::Word> copied;
  const std::function<void(const ir::Type&, ir::Word&)> replace = [&](const ir::Type& of,
                                                                      ir::Word& word) {
    if (!of.is_pooled() || word < first_computed + count_) {
      return;
    }
    if (const auto known = copied.find({word, &of}); known != copied.end()) {
      word = known->second;
      return;
    }
    std::vector<ir::Word> parts;
    if (of.holds_words()) {
      parts.assign(values_.words(word).begin(), values_.words(word).end());
    }
    for (std::size_t i = 0; i < parts.size(); ++i) {
      replace(storage::type_at(of, i, parts.size()), parts[i]);
    }
    const ir::Word copy = of.holds_words() ? copies.add(parts) : copies.add(values_.text(word));
    copied[{word, &of}] = copy;
    word = copy;
  };
  for (ir::Word& word : words) {
    replace(type, word);
  }
}

void Values::Scope::compact(const ir::Type& type, std::span<ir::Word> words) {
  storage::Portable copies;
  copy_out(type, words, copies);
  release();
  copies.place(type, words, [&](std::string_view bytes) { return values_.make(bytes).word; });
}

void Values::Scope::release() {
  if (values_.computed_.size() <= count_) {
    return;
  }
  for (; values_.computed_.size() > count_; values_.computed_.pop_back()) {
    values_.words_of_computed_.erase(values_.computed_.back());
    values_.computed_bytes_ -= values_.computed_.back().bytes.size();
  }
  values_.births_.resize(count_);
  values_.memory_.rewind(mark_);
}

ir::Outcome Values::make(std::string_view bytes) {
  if (bytes.size() > ir::max_computed_bytes) {
    return past_size_limit;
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
  births_.push_back(++last_birth_);
  words_of_computed_.emplace(value, word);
  computed_bytes_ += bytes.size();
  return {word};
}

storage::Hash Values::hash_of(const ir::Type& type, ir::Word word) const {
  if (!type.holds_words()) {
    return type.is_pooled() ? storage::hash_bytes(text(word)) : storage::hash_combine(0, word);
  }

  // A sum, since the order of a set may be one of the moment.
  const std::span<const ir::Word> all = words(word);
  const std::size_t size = storage::members_of(type, all).size();
  storage::Hash sum = 0;
  for (std::size_t i = 0; i < size; ++i) {
    const storage::Hash partner = type.mapped != nullptr ? hash_of(*type.mapped, all[size + i]) : 0;
    sum += storage::hash_combine(
        hash_of(storage::type_at(type, i, all.size()), all[i]),
        type.is(ir::TypeKind::list) || type.is(ir::TypeKind::tuple) ? i : partner);
  }
  return sum;
}

Links& Values::links_of(const ir::Expr& expr) {
  const ir::RecordType* type = expr[0].type->record;
  std::vector<std::size_t> fields;
  for (const ir::Expr* field : expr.operands.subspan(expr.is(ir::Op::reaches) ? 2 : 1)) {
    fields.push_back(field->immediate);
  }
  return links_.try_emplace({type, fields}, world.corpus, *type, fields).first->second;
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
