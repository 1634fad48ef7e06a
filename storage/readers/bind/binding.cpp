#include "storage/readers/bind/binding.h"

#include <algorithm>

#include <fmt/format.h>

#include "ir/base/utf8.h"
#include "ir/base/wording.h"
#include "ir/source/source.h"
#include "storage/corpus/row_builder.h"
#include "storage/readers/headers.h"
#include "storage/values/packed.h"

namespace crosscheck::storage {
namespace {

/// Those that the name means: by spelling, else by folded name, else by field name.
Columns find_columns(const ColumnTable& columns, const std::string& name) {
  if (const std::optional<ColumnId> spelt = columns.find(name)) {
    return {*spelt};
  }

  Columns found;
  for (const auto form : {folded, field_name_for}) {
    const std::string wanted = form(name);
    for (ColumnId column = 0; column < columns.size(); ++column) {
      if (form(columns.name_of(column)) == wanted) {
        found.push_back(column);
      }
    }
    if (!found.empty()) {
      break;
    }
  }
  return found;
}

class Binder {
 public:
  Binder(const SheetColumns& given, const DataSource& source, std::vector<Diagnostic>& warnings)
      : given_(given),
        document_(given.document),
        sheet_(given.sheet),
        columns_(given.columns),
        source_(source),
        warnings_(warnings) {}

  std::optional<Binding> run(const ir::RecordType& type) {
    refuse_unknown_fields(type);
    Binding binding{&source_, &type, id_columns(), {}, {}, {}};
    if (binding.id.empty() && !source_.numbered && !given_.has_keys) {
      refuse_without_ids();
      return std::nullopt;
    }

    for (const ir::Field& field : type.fields) {
      binding.fields.push_back(type.id_field == binding.fields.size() ? Columns()
                                                                      : columns_for(field.name));
    }
    find_text(binding);
    binding.sentence = sentence_columns(binding);
    binding.has_sentences = !binding.sentence.empty();
    for (const auto& [name, values] : source_.where) {
      binding.conditions.emplace_back(named_columns({name}), &values);
    }
    if (source_.columns.empty()) {
      warn_of_unused_columns(binding);
    }
    return binding;
  }

 private:
  Diagnostic error(std::string message, std::string help) const {
    return document_.error_at(sheet_,
                              sheet_.header_line != 0 ? sheet_.header_line : given_.first_line,
                              std::move(message), std::move(help));
  }

  std::vector<std::string> names() const {
    std::vector<std::string> names;
    for (ColumnId column = 0; column < columns_.size(); ++column) {
      names.push_back(columns_.name_of(column));
    }
    return names;
  }

  Columns find(const std::string& name) const { return find_columns(columns_, name); }

  Columns find_all(const DataSource::Names& wanted) const {
    Columns columns;
    for (const std::string& name : wanted) {
      std::ranges::copy(find(name), std::back_inserter(columns));
    }
    return columns;
  }

  /// Outside a table, a column is there only if some record has a value for it.
  Columns named_columns(const DataSource::Names& wanted) const {
    Columns columns = find_all(wanted);
    if (columns.empty() && !wanted.empty()) {
      const Diagnostic missing = error(
          fmt::format("there is no column '{}', which the file's source names", wanted.front()),
          ir::suggest(wanted.front(), names(), "the columns are", ""));
      if (sheet_.header_line != 0) {
        throw InputError(missing);
      }
      if (given_.may_be_misspelt && given_.may_be_misspelt(wanted.front()) &&
          ir::nearest_name(wanted.front(), names())) {
        warnings_.push_back(ir::as_warning(missing));
      }
    }
    return columns;
  }

  Columns columns_for(const std::string& field) const {
    const auto named = source_.columns.find(field);
    return named != source_.columns.end() ? named_columns(named->second) : find(field);
  }

  Columns with_role(Role role) const {
    Columns best;
    int best_strength = 1;
    for (ColumnId column = 0; column < columns_.size(); ++column) {
      const HeaderSense sense = sense_of(columns_.name_of(column));
      if (sense.role == role && (role != Role::id || !columns_[column].is_extra) &&
          sense.strength > best_strength) {
        best = {column};
        best_strength = sense.strength;
      }
    }
    return best;
  }

  Columns id_columns() const {
    if (source_.numbered) {
      return {};
    }
    if (const auto named = source_.columns.find("id"); named != source_.columns.end()) {
      return find_all(named->second);
    }
    const Columns columns = find_all({"#", "id"});
    return columns.empty() && !given_.has_keys ? with_role(Role::id) : columns;
  }

  /// A field named `text` takes the usual column for one, unless another field does.
  void find_text(Binding& binding) const {
    const std::optional<std::uint32_t> text = binding.type->find_field("text");
    if (text && binding.fields[*text].empty() && !source_.columns.contains("text")) {
      const Columns usual = with_role(Role::text);
      if (usual != binding.id && std::ranges::count(binding.fields, usual) == 0) {
        binding.fields[*text] = usual;
      }
    }
  }

  Columns sentence_columns(const Binding& binding) const {
    if (!source_.sentence.empty()) {
      return named_columns(source_.sentence);
    }
    const std::optional<std::uint32_t> text = binding.type->find_field("text");
    Columns columns = find(":");
    std::ranges::copy(text ? binding.fields[*text] : with_role(Role::text),
                      std::back_inserter(columns));
    return columns;
  }

  void refuse_unknown_fields(const ir::RecordType& type) const {
    for (const auto& [field, columns] : source_.columns) {
      if (field != "id" && !type.find_field(field)) {
        throw InputError(ir::error_in(
            document_.path,
            fmt::format("its source gives a column to '{}', but '{}' has no such field", field,
                        type.name),
            ir::suggest(field, type.field_names(), "its fields are", "declare the field")));
      }
    }
  }

  void refuse_without_ids() const {
    const auto named = source_.columns.find("id");
    Diagnostic problem =
        named != source_.columns.end() && !named->second.empty()
            ? error(fmt::format("there is no column '{}'", named->second.front()),
                    ir::suggest(named->second.front(), names(), "the columns are", ""))
            : error("no column holds the IDs; there are " + ir::quoted_list(names()),
                    "name one as 'id' under [source.columns], or let 'crosscheck init' find it");
    if (document_.sheets.size() == 1 || !source_.sheets.empty()) {
      throw InputError(problem);
    }
    problem.message = fmt::format("the sheet '{}' is not read: {}", sheet_.name, problem.message);
    problem.help = "list the sheets to read as 'sheets' in the file's source";
    warnings_.push_back(ir::as_warning(std::move(problem)));
  }

  void warn_of_unused_columns(const Binding& binding) const {
    Columns used = find("*");
    for (const Columns& columns : binding.fields) {
      used.insert(used.end(), columns.begin(), columns.end());
    }
    for (const auto& [columns, values] : binding.conditions) {
      used.insert(used.end(), columns.begin(), columns.end());
    }
    used.insert(used.end(), binding.id.begin(), binding.id.end());
    used.insert(used.end(), binding.sentence.begin(), binding.sentence.end());

    std::size_t count = 0;
    for (ColumnId column = 0; column < columns_.size(); ++column) {
      if (columns_[column].is_extra || std::ranges::count(used, column) > 0) {
        continue;
      }
      const std::string& name = columns_.name_of(column);
      warnings_.push_back(
          ir::as_warning(error(fmt::format("'{}' has no field '{}', so its values are ignored",
                                           binding.type->name, name),
                               ir::suggest(field_name_for(name), binding.type->field_names(),
                                           "its fields are", "declare the field"))));
      if (++count > RowBuilder::max_warnings) {
        return;
      }
    }
  }

  const SheetColumns& given_;
  const Document& document_;
  const Sheet& sheet_;
  const ColumnTable& columns_;
  const DataSource& source_;
  std::vector<Diagnostic>& warnings_;
};

bool has_text(const Datum& value, const std::string& wanted) {
  return value.is_scalar() ? ir::to_lower(value.shown()) == ir::to_lower(wanted)
                           : std::ranges::any_of(value.children, [&](const Datum& member) {
                               return has_text(member, wanted);
                             });
}

}  // namespace

bool Binding::takes(const Datum& record) const {
  return std::ranges::all_of(conditions, [&](const auto& condition) {
    const Datum* value = first_value(record, condition.first);
    return std::ranges::any_of(*condition.second, [&](const std::string& wanted) {
      return value != nullptr ? has_text(*value, wanted) : wanted.empty();
    });
  });
}

Binding Binding::renumbered(const std::function<std::optional<ColumnId>(ColumnId)>& number) const {
  Binding result = *this;
  const auto renumber = [&](Columns& columns) {
    for (const ColumnId column : std::exchange(columns, {})) {
      if (const std::optional<ColumnId> other = number(column)) {
        columns.push_back(*other);
      }
    }
  };

  renumber(result.id);
  renumber(result.sentence);
  std::ranges::for_each(result.fields, renumber);
  for (auto& [columns, values] : result.conditions) {
    renumber(columns);
  }
  return result;
}

Hash Binding::hash() const {
  Packer all;
  all.number(type->index).number(has_sentences ? 1 : 0).array(id).array(sentence);
  for (const Columns& columns : fields) {
    all.array(columns);
  }
  for (const auto& [columns, values] : conditions) {
    all.array(columns);
  }
  return hash_bytes(all.bytes);
}

const ir::RecordType& type_for(const SheetColumns& given, const DataSource& source,
                               const ir::Model& model) {
  const Document& document = given.document;
  const Sheet& sheet = given.sheet;
  if (const ir::RecordType* named = model.find_record(source.type)) {
    return *named;
  }
  if (!source.type.empty()) {
    throw InputError(ir::error_in(
        document.path, fmt::format("its source names the unknown type '{}'", source.type),
        ir::suggest(source.type, model.record_names(), "the model declares", "declare it")));
  }

  // Most columns, then the sheet's name, then a requirement before any other type.
  std::vector<std::string> best;
  std::tuple<std::ptrdiff_t, bool, bool> best_fit{-1, false, false};
  for (const ir::RecordType& type : model.records()) {
    const std::tuple fit(
        std::ranges::count_if(type.fields,
                              [&](const ir::Field& field) {
                                return field.name != "id" &&
                                       !find_columns(given.columns, field.name).empty();
                              }),
        folded(sheet.name).starts_with(folded(type.name)), type.is_requirement);
    if (fit > best_fit) {
      best_fit = fit;
      best.clear();
    }
    if (fit == best_fit) {
      best.push_back(type.name);
    }
  }
  if (best.size() != 1) {
    throw InputError(document.error_at(
        sheet, given.first_line,
        best.empty() ? "the model declares no type for these records"
                     : "these records fit " + ir::quoted_list(best) + " equally well",
        "name their 'type' in a [[source]] of crosscheck.toml"));
  }
  return *model.find_record(best.front());
}

std::optional<Binding> bind_sheet(const SheetColumns& given, const DataSource& source,
                                  const ir::RecordType& type, std::vector<Diagnostic>& warnings) {
  return Binder(given, source, warnings).run(type);
}

}  // namespace crosscheck::storage
