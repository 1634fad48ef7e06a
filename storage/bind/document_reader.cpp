#include "storage/bind/document_reader.h"

#include <algorithm>
#include <filesystem>
#include <limits>

#include <fmt/format.h>

#include "ir/text/source.h"
#include "ir/text/utf8.h"
#include "ir/text/wording.h"
#include "storage/bind/cell_text.h"
#include "storage/bind/id_shape.h"
#include "storage/bind/record_writer.h"

namespace crosscheck::storage {
namespace {

constexpr std::size_t records_per_piece = 4096;

class DocumentReader final : public Reader {
 public:
  DocumentReader(Document document, Digest digest, std::span<const DataSource* const> sources,
                 const ir::Model& model)
      : document_(std::move(document)), model_(model), facts_{digest} {
    for (const DataSource* source : sources) {
      check_sheet_names(*source);
    }

    add_sheets(sources);

    for (const Entry& entry : entries_) {
      known_.ids.insert(entry.id);
      known_.ids_by_key.emplace(entry.record->text, entry.id);
      add_other_names(entry);
    }
    find_decimal_marks();
  }

  FileFacts facts() const override { return facts_; }
  std::size_t pieces() const override { return 1 + entries_.size() / records_per_piece; }

  void read(std::size_t piece, Draft& draft) const override {
    for (const Diagnostic& warning :
         std::span(document_.warnings).first(piece == 0 ? document_.warnings.size() : 0)) {
      // What is said of a type's field is said once for all files.
      const std::string topic =
          warning.message.starts_with('\'') ? warning.message : warning.path + warning.message;
      draft.add_warning({topic, [&warning] { return warning; }});
    }

    const std::size_t end = std::min(entries_.size(), (piece + 1) * records_per_piece);
    for (std::size_t i = piece * records_per_piece; i < end && !draft.should_stop(); ++i) {
      const Entry& entry = entries_[i];
      RecordWriter(document_, known_, *entry.sheet, entry.lines_before, draft)
          .write(*entry.record, *entry.binding, entry.id);
    }
  }

 private:
  struct Entry {
    const Sheet* sheet;
    std::uint32_t lines_before;
    const Datum* record;
    const Binding* binding;
    std::string id;
  };

  /// In a tree, a list that is empty leaves no sheet.
  void check_sheet_names(const DataSource& source) {
    std::vector<std::string> names;
    for (const Sheet& sheet : document_.sheets) {
      names.push_back(sheet.name);
    }
    for (const std::string& name : source.sheets) {
      const DataSource one{.sheets = {name}};
      if (names.empty() || std::ranges::any_of(document_.sheets, [&](const Sheet& sheet) {
            return takes_sheet(one, sheet);
          })) {
        continue;
      }
      if (document_.format == "xlsx") {
        throw InputError(ir::error_in(document_.path, fmt::format("there is no sheet '{}'", name),
                                      ir::suggest(name, names, "the sheets are", "")));
      }
      document_.warnings.push_back(ir::as_warning(
          ir::error_in(document_.path, fmt::format("there are no records under '{}'", name),
                       "correct 'sheets' in the file's source, or remove it")));
    }
  }

  void add_sheets(std::span<const DataSource* const> sources) {
    std::uint32_t lines = 0;
    for (const Sheet& sheet : document_.sheets) {
      if (sheet.records.empty()) {
        continue;
      }
      add_sheet(sheet, lines, sources);
      if (!sheet.is_section) {
        continue;
      }

      facts_.sections.push_back({sheet.name, lines});
      const std::uint32_t last = std::ranges::max_element(sheet.records, {}, &Datum::line)->line;
      if (last > std::numeric_limits<std::uint32_t>::max() - lines) {
        throw InputError(document_.error_at(sheet, last, "the sheets have more than 4 billion rows",
                                            "split the file"));
      }
      lines += last;
    }
  }

  void add_sheet(const Sheet& sheet, std::uint32_t lines_before,
                 std::span<const DataSource* const> sources) {
    std::vector<const DataSource*> takers;
    std::ranges::copy_if(sources, std::back_inserter(takers),
                         [&](const DataSource* source) { return takes_sheet(*source, sheet); });

    const std::size_t first = entries_.size();
    std::vector<const Datum*> nameless;
    for (const Datum& record : sheet.records) {
      for (const DataSource* source : takers) {
        const std::optional<Binding>& binding = binding_for(sheet, *source, record);
        if (!binding || !binding->takes(record)) {
          continue;
        }
        if (std::string id = id_of(sheet, record, *binding); id.empty()) {
          nameless.push_back(&record);
        } else {
          entries_.push_back({&sheet, lines_before, &record, &*binding, std::move(id)});
        }
        break;
      }
    }
    if (sheet.header_line != 0) {
      drop_section_rows(first, nameless);
    }
    if (!nameless.empty()) {
      std::ranges::sort(nameless);
      report_nameless(sheet, nameless);
    }
  }

  /// Of the entries from `first` on, those without a text whose ID is unlike the others'.
  void drop_section_rows(std::size_t first, std::vector<const Datum*>& dropped) {
    const auto has_text = [](const Entry& entry) {
      return entry.binding->sentence.empty()
                 ? entry.record->children.size() > 1
                 : first_value(*entry.record, entry.binding->sentence) != nullptr;
    };
    const std::span own = std::span(entries_).subspan(first);
    IdShape shape;
    for (const Entry& entry : own) {
      if (has_text(entry)) {
        shape.add(entry.id);
      }
    }

    const auto others = std::ranges::stable_partition(
        own, [&](const Entry& entry) { return has_text(entry) || shape.fits(entry.id); });
    std::ranges::transform(others, std::back_inserter(dropped), &Entry::record);
    entries_.resize(entries_.size() - others.size());
  }

  /// Its other ID columns, and the number behind an ID that a spreadsheet shows as 003.
  void add_other_names(const Entry& entry) {
    for (const ColumnId column : entry.binding->id) {
      const Datum* name = entry.record->find(column);
      if (name != nullptr && name->is_scalar() && name->text != entry.id) {
        known_.ids_by_other_name.emplace(name->text, entry.id);
      }
    }
  }

  /// A record may name its own type, as in Crosscheck's JSON.
  const std::optional<Binding>& binding_for(const Sheet& sheet, const DataSource& source,
                                            const Datum& record) {
    const auto column = document_.column_ids.find("*");
    const Datum* named = column != document_.column_ids.end() && source.type.empty()
                             ? record.find(column->second)
                             : nullptr;
    const auto [entry, is_new] =
        bindings_.try_emplace({&sheet, &source, named != nullptr ? named->text : ""});
    if (!is_new) {
      return entry->second;
    }

    const ir::RecordType* type = named != nullptr ? model_.find_record(named->text)
                                                  : &type_for(document_, sheet, source, model_);
    if (type == nullptr) {
      throw InputError(document_.error_at(
          sheet, *named, fmt::format("unknown record type '{}'", named->text),
          ir::suggest(named->text, model_.record_names(), "the model declares", "declare it")));
    }
    std::vector<Diagnostic> unsaid;  // the other columns are those of other types
    return entry->second = bind_sheet(document_, sheet, source, *type,
                                      named != nullptr ? unsaid : document_.warnings);
  }

  std::string id_of(const Sheet& sheet, const Datum& record, const Binding& binding) const {
    if (binding.source->numbered) {
      const std::string stem = ir::printable(std::filesystem::path(document_.path).stem().native());
      return fmt::format("{}-{}", sheet.name.empty() ? stem : stem + '-' + sheet.name,
                         1 + (&record - sheet.records.data()));
    }
    const Datum* id = first_value(record, binding.id);
    if (id != nullptr && !id->is_scalar()) {
      throw InputError(document_.error_at(sheet, *id, "an ID must be a text or a number",
                                          "correct it, or name another column as 'id'"));
    }
    return id != nullptr ? id->shown() : record.text;
  }

  /// Tables have such rows for headings, notes and totals.
  void report_nameless(const Sheet& sheet, std::span<const Datum* const> records) {
    if (sheet.header_line == 0) {
      throw InputError(document_.error_at(sheet, *records.front(), "this record has no ID",
                                          "add one, or set numbered = true in the file's source"));
    }
    document_.warnings.push_back(ir::as_warning(document_.error_at(
        sheet, records.front()->line,
        records.size() == 1
            ? "this row has no ID, so it is not checked"
            : fmt::format("this row and {} more have no ID, so they are not checked",
                          ir::with_commas(records.size() - 1)),
        "give a requirement an ID, or set numbered = true in the file's source")));
  }

  void find_decimal_marks() {
    std::vector<bool> is_open(document_.columns.size());
    for (const auto& [key, binding] : bindings_) {
      for (std::size_t field = 0; binding && field < binding->fields.size(); ++field) {
        for (const ColumnId column : binding->fields[field]) {
          is_open[column] = is_open[column] || binding->type->fields[field].type->is_number();
        }
      }
    }

    for (const Entry& entry : entries_) {
      for (const Datum& value : entry.record->children) {
        if (const char mark = is_open[value.column] && value.is(Datum::Kind::cell)
                                  ? decimal_mark_of(value.text)
                                  : '\0') {
          known_.decimal_marks[value.column] = mark;
          is_open[value.column] = false;
        }
      }
    }
  }

  Document document_;
  const ir::Model& model_;
  FileFacts facts_;
  std::map<std::tuple<const Sheet*, const DataSource*, std::string>, std::optional<Binding>>
      bindings_;
  std::vector<Entry> entries_;
  DocumentFacts known_;
};

}  // namespace

std::vector<std::string> wanted_columns(std::span<const DataSource* const> sources,
                                        const ir::Model& model) {
  std::vector<std::string> names;
  for (const DataSource* source : sources) {
    for (const auto& [field, columns] : source->columns) {
      names.insert(names.end(), columns.begin(), columns.end());
    }
    for (const ir::RecordType& type : model.records()) {
      if (source->type.empty() || source->type == type.name) {
        std::ranges::move(type.field_names(), std::back_inserter(names));
      }
    }
  }
  return names;
}

std::unique_ptr<Reader> bind_document(Document document, Digest digest,
                                      std::span<const DataSource* const> sources,
                                      const ir::Model& model) {
  return std::make_unique<DocumentReader>(std::move(document), digest, sources, model);
}

}  // namespace crosscheck::storage
