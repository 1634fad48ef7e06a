#include "storage/readers/bind/piece_memo.h"

namespace crosscheck::storage {

std::string PieceMemo::pack() const {
  Packer packer;
  packer.number(records).number(first_record).number(has_keys ? 1 : 0).number(shared_bytes);
  packer.number(context).number(records_before ? *records_before + 1 : 0);
  packer.number(nameless).number(first_nameless.begin).number(first_nameless.end);
  packer.array(answers.traits).array(answers.names);
  facts.pack(packer);

  packer.number(columns.size());
  for (ColumnId id = 0; id < columns.size(); ++id) {
    const auto& [name, holds_links, is_extra] = columns[id];
    packer.text(name).number(holds_links ? 1 : 0).number(is_extra ? 1 : 0);
  }
  for (const auto& [key, hash] : bindings) {
    packer.number(key.source).text(key.type).number(hash);
  }
  return std::move(packer.bytes);
}

PieceMemo PieceMemo::unpack(std::string_view bytes) {
  Unpacker packed(bytes);
  PieceMemo memo;
  memo.records = packed.number();
  memo.first_record = packed.number();
  memo.has_keys = packed.number() != 0;
  memo.shared_bytes = packed.number();
  memo.context = packed.number();
  if (const std::size_t first_number = packed.number(); first_number != 0) {
    memo.records_before = first_number - 1;
  }
  memo.nameless = packed.number();
  memo.first_nameless = {packed.number(), packed.number()};
  memo.answers = {packed.array<Answers::Answer>(), packed.array<Answers::Answer>()};
  memo.facts.unpack(packed);

  for (std::size_t count = packed.number(); count > 0 && packed.has_more(); --count) {
    memo.columns.add(
        DocumentColumn{std::string(packed.text()), packed.number() != 0, packed.number() != 0});
  }
  while (packed.has_more()) {
    memo.bindings.push_back({{packed.number(), std::string(packed.text())}, packed.number()});
  }
  return memo;
}

}  // namespace crosscheck::storage
