#include "storage/readers/bind/piece_binder.h"

#include <algorithm>
#include <filesystem>
#include <map>

#include <fmt/format.h>

#include "ir/base/utf8.h"
#include "ir/base/wording.h"
#include "storage/readers/bind/cell_text.h"
#include "storage/readers/bind/record_writer.h"

namespace crosscheck::storage {
namespace {

class PieceBinder {
 public:
  PieceBinder(const PieceSetting& setting, Records records, Batch& scratch, PieceMemo& memo)
      : setting_(setting),
        document_(setting.document),
        sheet_index_(*setting.piece.sheet),
        sheet_(document_.sheets[sheet_index_]),
        records_(records),
        scratch_(scratch),
        memo_(memo),
        is_guess_(setting.facts == nullptr && !setting.is_alone) {}

  void run(RowBuilder& row_builder) {
    try {
      find_entries();
    } catch (const InputError& error) {
      memo_.failure = error.diagnostics().front();
      memo_.is_written = !is_guess_;
      return;
    }
    if (sheet_.header_line != 0) {
      drop_section_rows();
    }
    tell_names();
    tell_decimal_marks();

    // No guess can tell which ID the key of a record in another piece stands for.
    memo_.is_written = memo_.is_written && !(is_guess_ && document_.has_references);
    if (memo_.is_written) {
      with_facts([&](FactAsker& facts) { write(facts, row_builder); });
    }
  }

 private:
  struct Entry {
    const Datum* record;
    const Binding* binding;
    std::string_view id;
  };

  template <class Use>
  void with_facts(Use use) {
    const FactTable own({&memo_.facts});
    FactAsker asker(setting_.facts != nullptr ? *setting_.facts : own, is_guess_, memo_.answers);
    use(asker);
  }

  void find_entries() {
    std::vector<std::size_t> takers;
    for (std::size_t source = 0; source < setting_.sources.size(); ++source) {
      if (takes_sheet(*setting_.sources[source], sheet_)) {
        takers.push_back(source);
      }
    }
    const std::optional<ColumnId> type_column = records_.columns.find("*");

    entries_.reserve(records_.all.size());
    for (const Datum& record : records_.all) {
      for (const std::size_t source : takers) {
        const bool may_name_type = type_column && setting_.sources[source]->type.empty();
        const std::optional<Binding>& binding =
            binding_for(source, may_name_type ? record.find(*type_column) : nullptr);
        if (!binding || !binding->takes(record)) {
          continue;
        }
        if (const std::string_view id = id_of(record, *binding); id.empty()) {
          add_nameless(record);
        } else {
          entries_.push_back({&record, &*binding, id});
        }
        break;
      }
    }
  }

  /// A record may name its own type, as in Crosscheck's JSON.
  const std::optional<Binding>& binding_for(std::size_t source, const Datum* type) {
    const std::pair wanted(source, type != nullptr ? type->text : "");
    if (const auto known = bindings_.find(wanted); known != bindings_.end()) {
      return known->second;
    }
    if (type != nullptr && setting_.model.find_record(type->text) == nullptr) {
      throw InputError(document_.error_at(sheet_, *type,
                                          fmt::format("unknown record type '{}'", type->text),
                                          ir::suggest(type->text, setting_.model.record_names(),
                                                      "the model declares", "declare it")));
    }

    const BindingKey key{source, std::string(wanted.second)};
    memo_.bindings.push_back({key, setting_.bindings.hash_for_columns(key, memo_.columns)});
    if (const std::optional<Diagnostic>& error = setting_.bindings[key].error) {
      throw InputError(*error);
    }
    return bindings_[wanted] = setting_.bindings.for_columns(key, records_.columns);
  }

  std::string_view id_of(const Datum& record, const Binding& binding) {
    if (binding.source->numbered) {
      return number_of(record);
    }
    const Datum* id = first_value(record, binding.id);
    if (id != nullptr && !id->is_scalar()) {
      throw InputError(document_.error_at(sheet_, *id, "an ID must be a text or a number",
                                          "correct it, or name another column as 'id'"));
    }
    return id != nullptr ? id->shown() : record.text;
  }

  std::string_view number_of(const Datum& record) {
    if (!memo_.records_before) {
      memo_.records_before = setting_.records_before.value_or(0);
      memo_.is_written = setting_.records_before.has_value();
      stem_ = ir::printable(std::filesystem::path(document_.path).stem().native());
      stem_ += sheet_.name.empty() ? "" : '-' + sheet_.name;
    }
    fmt::memory_buffer id;
    fmt::format_to(fmt::appender(id), "{}-{}", stem_,
                   *memo_.records_before + 1 + (&record - records_.all.data()));
    return scratch_.keep({id.data(), id.size()});
  }

  void add_nameless(const Datum& record) {
    if (memo_.nameless++ == 0 || &record < first_nameless_) {
      first_nameless_ = &record;
      const std::size_t start = setting_.piece.range.begin;
      memo_.first_nameless = {record.range.begin - start, record.range.end - start};
    }
  }

  /// Those without a text whose ID is unlike the others'.
  void drop_section_rows() {
    const auto has_text = [](const Entry& entry) {
      return entry.binding->has_sentences
                 ? first_value(*entry.record, entry.binding->sentence) != nullptr
                 : entry.record->children.size() > 1;
    };

    IdShape own;
    bool all_have_texts = true;
    for (const Entry& entry : entries_) {
      if (has_text(entry)) {
        own.add(entry.id);
      } else {
        all_have_texts = false;
      }
    }
    memo_.facts.add_id_shape(sheet_index_, own);
    if (all_have_texts) {
      return;
    }

    with_facts([&](FactAsker& facts) {
      const IdShape shape = facts.id_shape(sheet_index_);
      std::erase_if(entries_, [&](const Entry& entry) {
        const bool is_dropped = !has_text(entry) && !shape.fits(entry.id);
        if (is_dropped) {
          add_nameless(*entry.record);
        }
        return is_dropped;
      });
    });
  }

  void tell_names() {
    for (const auto& [record, binding, id] : entries_) {
      memo_.facts.add_id(id);
      if (document_.has_references) {
        memo_.facts.add_key(record->text, id);
      }

      // Its other ID columns, and the number behind an ID that a spreadsheet shows as 003.
      for (const ColumnId column : binding->id) {
        const Datum* name = record->find(column);
        if (name != nullptr && name->is_scalar() && name->text != id) {
          memo_.facts.add_other_name(name->text, id);
        }
      }
    }
  }

  /// A column's mark is that of its first cell which shows one.
  void tell_decimal_marks() {
    const auto has_numbers = [](const ir::RecordType& type) {
      return std::ranges::any_of(type.fields,
                                 [](const ir::Field& field) { return field.type->is_number(); });
    };
    if (std::ranges::none_of(setting_.model.records(), has_numbers)) {
      return;
    }

    std::vector<bool> is_told(records_.columns.size());
    for (const Entry& entry : entries_) {
      for (const Datum& value : entry.record->children) {
        const bool is_open = value.is(Datum::Kind::cell) && !is_told[value.column];
        if (const char mark = is_open ? decimal_mark_of(value.text) : '\0') {
          memo_.facts.add_decimal_mark(records_.columns.name_of(value.column), mark);
          is_told[value.column] = true;
        }
      }
    }
  }

  void write(FactAsker& facts, RowBuilder& row_builder) const {
    RecordWriter writer(document_, sheet_, records_.columns, facts, row_builder);
    for (std::size_t i = 0; i < entries_.size() && !row_builder.should_stop(); ++i) {
      writer.write(*entries_[i].record, *entries_[i].binding, entries_[i].id);
    }

    const auto section = static_cast<std::uint32_t>(sheet_index_);
    if (sheet_.lines != nullptr) {
      row_builder.locate(section, Locator(*sheet_.lines));
    } else {
      row_builder.locate(section, [&](std::size_t offset) { return sheet_.point_at(offset); });
    }
  }

  const PieceSetting& setting_;
  const Document& document_;
  std::size_t sheet_index_;
  const Sheet& sheet_;
  Records records_;
  Batch& scratch_;
  PieceMemo& memo_;
  bool is_guess_;

  std::map<std::pair<std::size_t, std::string_view>, std::optional<Binding>> bindings_;
  std::vector<Entry> entries_;
  const Datum* first_nameless_ = nullptr;
  std::string stem_;  // of numbered IDs
};

}  // namespace

void bind_piece(const PieceSetting& setting, Records records, Batch& scratch, PieceMemo& memo,
                RowBuilder& row_builder) {
  PieceBinder(setting, records, scratch, memo).run(row_builder);
}

}  // namespace crosscheck::storage
