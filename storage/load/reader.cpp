#include "storage/load/reader.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <filesystem>

#include <fmt/format.h>

#include "ir/text/source.h"
#include "ir/text/utf8.h"
#include "storage/bind/document_reader.h"
#include "storage/formats/formats.h"
#include "storage/json/json_reader.h"

namespace crosscheck::storage {
namespace {

struct Format {
  std::string_view name;
  std::array<std::string_view, 3> extensions;
  void (*parse)(const formats::Input& input, Document& document);
};

constexpr std::array all_formats{
    Format{"json", {".json", ".jsonl", ".ndjson"}, formats::parse_json},
    Format{"csv", {".csv", ".tsv", ".tab"}, formats::parse_csv},
    Format{"xlsx", {".xlsx", ".xlsm"}, formats::parse_xlsx},
    Format{"reqif", {".reqif", ".reqifz"}, formats::parse_reqif},
    Format{"yaml", {".yaml", ".yml"}, formats::parse_yaml},
    Format{"needs", {}, formats::parse_needs},
};

std::string extension_of(const std::string& path) {
  return ir::to_lower(std::filesystem::path(path).extension().native());
}

const Format* find_by_extension(const std::string& path) {
  const std::string extension = extension_of(path);
  const auto* found = std::ranges::find_if(all_formats, [&](const Format& format) {
    return !extension.empty() && std::ranges::count(format.extensions, extension) > 0;
  });
  return found == all_formats.end() ? nullptr : found;
}

/// What a file holds decides where its name does not.
std::string_view guess_format(const std::string& path, std::string_view text) {
  if (const Format* format = find_by_extension(path); format != nullptr && format->name != "json") {
    return format->name;
  }
  const std::string extension = extension_of(path);
  const std::string_view start =
      text.substr(std::min(text.find_first_not_of(" \t\r\n"), text.size()), 4096);
  if (extension == ".xls" || extension == ".ods") {
    return "xlsx";  // whose parser says how to save it
  }
  if (start.starts_with('<') && start.find("REQ-IF") != std::string_view::npos) {
    return "reqif";
  }
  if (extension == ".txt" && !start.empty() && start.find_first_of("[{") != 0) {
    return "csv";
  }
  return formats::is_needs_export(text) ? "needs" : "json";
}

/// Whether JSON starts as Crosscheck's own cannot: with a number for an ID, or with its records in
/// a list under a key that is no field.
bool is_foreign_json(std::string_view text, const ir::Model& model) {
  constexpr std::size_t npos = std::string_view::npos;
  const std::string_view start = text.substr(0, 4096);
  const std::size_t id = start.find("\"id\"");
  const std::size_t value = id == npos ? npos : start.find_first_not_of(" \t\r\n:", id + 4);
  if (value == npos || start.find("\"#\"") != npos || start.find("\"*\"") != npos) {
    return false;
  }
  if (start.find_first_of("{}", start.find('{') + 1) > id) {
    return start[value] >= '0' && start[value] <= '9';
  }

  const std::size_t list = start.find_last_not_of(" \t\r\n", start.rfind('{', id) - 1);
  const std::size_t key_end = list < id && start[list] == '[' ? start.rfind('"', list) : npos;
  if (key_end == npos) {
    return false;
  }
  const std::size_t key_begin = start.rfind('"', key_end - 1) + 1;
  const std::string_view key = start.substr(key_begin, key_end - key_begin);
  return std::ranges::all_of(
             key,
             [](char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_'; }) &&
         std::ranges::none_of(model.records(), [&](const ir::RecordType& type) {
           return type.find_field(key).has_value();
         });
}

Document parse(const formats::Input& input, std::string_view name) {
  const auto* format = std::ranges::find(all_formats, name, &Format::name);
  if (format == all_formats.end()) {
    throw InputError(ir::error_in(input.path, fmt::format("unknown format '{}'", name)));
  }
  Document document;
  document.path = input.path;
  document.format = name;
  document.file_bytes = input.file.text().size();
  format->parse(input, document);
  return document;
}

}  // namespace

std::vector<std::string> data_extensions() {
  std::vector<std::string> extensions;
  for (const Format& format : all_formats) {
    extensions.insert(extensions.end(), format.extensions.begin(),
                      std::ranges::find(format.extensions, ""));
  }
  return extensions;
}

bool has_data_extension(const std::string& path) {
  return find_by_extension(path) != nullptr;
}

std::vector<std::string> format_names() {
  std::vector<std::string> names;
  for (const Format& format : all_formats) {
    names.emplace_back(format.name);
  }
  return names;
}

Digest digest_of_settings(const std::string& path, std::span<const DataSource* const> sources) {
  // A file's name can be, or be part of, the IDs of its records.
  const Format* format = find_by_extension(path);
  const bool is_own_json = sources.empty() && format == all_formats.data();
  std::string text = is_own_json ? "" : std::filesystem::path(path).filename().string();

  const auto add = [&](const DataSource::Names& names) {
    for (const std::string& name : names) {
      text += fmt::format("{}:{}", name.size(), name);
    }
    text += ';';
  };
  for (const DataSource* source : sources) {
    add({source->type, source->format, source->encoding, source->separator, source->needs_version,
         source->decimal, source->list_separator,
         fmt::format("{} {} {} {}", source->header_row, source->numbered, source->where.size(),
                     source->columns.size())});
    add(source->sheets);
    add(source->sentence);
    for (const auto* table : {&source->where, &source->columns}) {
      for (const auto& [key, names] : *table) {
        add({key});
        add(names);
      }
    }
  }
  return digest_of(text);
}

std::unique_ptr<Reader> open_reader(const DataFile& file, const ir::Model& model) {
  static const DataSource no_settings;
  const DataSource& first = file.sources.empty() ? no_settings : *file.sources.front();

  FileText text(file.path);
  const std::string_view format =
      first.format.empty() ? guess_format(file.path, text.text()) : first.format;
  if (format == "json" && file.sources.empty() && !is_foreign_json(text.text(), model)) {
    return json::open(file.path, std::move(text), model);
  }

  const std::vector<const DataSource*> sources =
      file.sources.empty() ? std::vector{&no_settings} : file.sources;
  Document document = parse({file.path, text, sources, wanted_columns(sources, model)}, format);
  return bind_document(std::move(document), text.digest(), sources, model);
}

Document read_document(const std::string& path, const DataSource& source) {
  const FileText text(path);
  return parse({path, text, {&source}, {}},
               source.format.empty() ? guess_format(path, text.text()) : source.format);
}

}  // namespace crosscheck::storage
