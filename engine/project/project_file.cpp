#include <filesystem>

#include <fmt/format.h>

#include "engine/project.h"
#include "engine/project/toml.h"
#include "storage/load/formats.h"

namespace crosscheck {
namespace {

namespace fs = std::filesystem;
using engine::TomlValue;

constexpr std::int64_t format_version = 1;
constexpr std::size_t unlimited = std::string::npos;

class ProjectReader {
 public:
  explicit ProjectReader(const ir::Source& source)
      : toml_(source), folder_(fs::path(source.path).parent_path()) {}

  ProjectFile read() const {
    const TomlValue& root = toml_.root();
    toml_.check_version(format_version);
    toml_.check_keys(root, {"version", "definitions", "data", "thesaurus", "waivers", "options",
                            "source", "validator", "constants", "allow_read"});

    ProjectFile file;
    Project& project = file.project;
    project.waivers = folder_ / waivers_file_name;
    for (const TomlValue& value : root.members) {
      if (value.key == "options") {
        options(value, file);
      } else {
        input(value, project);
      }
    }
    return file;
  }

 private:
  void input(const TomlValue& value, Project& project) const {
    if (value.key == "definitions" || value.key == "data") {
      (value.key == "data" ? project.data : project.definitions) = paths(value);
    } else if (value.key == "thesaurus" || value.key == "waivers") {
      (value.key == "waivers" ? project.waivers : project.thesaurus) =
          path(value, toml_.string(value));
    } else if (value.key == "allow_read") {
      project.readable = paths(value);
    } else if (value.key == "source") {
      for (const TomlValue& table : toml_.tables(value)) {
        project.sources.push_back(source(table));
      }
    } else if (value.key == "constants") {
      for (const TomlValue& entry : toml_.table(value)) {
        project.constants[entry.key] = toml_.string(entry);
      }
    } else if (value.key == "validator") {
      for (const TomlValue& table : toml_.tables(value)) {
        project.validators.push_back(validator(table));
      }
    }
  }

  std::string path(const TomlValue& value, const std::string& written) const {
    if (written.empty() || written.find('\0') != std::string::npos) {
      toml_.fail(value.position, "this is not a path", "name a file or folder");
    }
    return folder_ / written;
  }

  std::vector<std::string> paths(const TomlValue& value) const {
    std::vector<std::string> found = toml_.strings(value);
    for (std::string& each : found) {
      each = path(value, each);
    }
    return found;
  }

  void options(const TomlValue& table, ProjectFile& file) const {
    toml_.check_keys(table, {"max_length", "max_findings", "threads", "fail_on", "show", "only",
                             "tags", "state", "reports"});
    for (const TomlValue& value : table.members) {
      if (value.key == "max_length") {
        file.options.max_length = toml_.number(value, 1, Options::longest_list);
      } else if (value.key == "max_findings") {
        file.options.max_findings = toml_.number(value, 1, unlimited);
      } else if (value.key == "threads") {
        file.options.threads = toml_.number(value, 1, Options::max_threads);
      } else if (value.key == "fail_on") {
        file.fail_on = severity_named(toml_.choice(value, {"note", "warning", "error", "never"}));
      } else if (value.key == "show") {
        file.show = toml_.number(value, 0, unlimited);
      } else if (value.key == "state") {
        file.project.state = path(value, toml_.string(value));
      } else if (value.key == "reports") {
        file.reports = reports(value);
      } else {
        (value.key == "only" ? file.project.only : file.project.tags) = toml_.strings(value);
      }
    }
  }

  std::vector<std::string> reports(const TomlValue& value) const {
    std::vector<std::string> found = toml_.strings(value);
    for (std::string& report : found) {
      const std::size_t name_end = report.find_first_not_of("abcdefghijklmnopqrstuvwxyz");
      const std::size_t start =
          name_end != std::string::npos && report[name_end] == '=' ? name_end + 1 : 0;
      report = report.substr(0, start) + path(value, report.substr(start));
    }
    return found;
  }

  ScriptBinding validator(const TomlValue& table) const {
    toml_.check_keys(table, {"script", "type"});
    const TomlValue* script = table.find("script");
    const TomlValue* type = table.find("type");
    if (script == nullptr || type == nullptr || !toml_.string(*script).ends_with(".vld")) {
      toml_.fail(table.position, "a validator needs a script that ends in .vld, and a type",
                 R"(write script = "checks.vld" and type = "req")");
    }
    return {path(*script, toml_.string(*script)), toml_.string(*type)};
  }

  DataSource source(const TomlValue& table) const {
    using Text = std::string DataSource::*;
    static const std::map<std::string, Text> texts{{"type", &DataSource::type},
                                                   {"encoding", &DataSource::encoding},
                                                   {"needs_version", &DataSource::needs_version},
                                                   {"list_separator", &DataSource::list_separator}};
    toml_.check_keys(table, {"path", "type", "columns", "sentence", "sheets", "where", "format",
                             "encoding", "separator", "header_row", "decimal", "list_separator",
                             "numbered", "needs_version"});
    if (table.find("path") == nullptr) {
      toml_.fail(table.position, "this source names no files", R"(add path = "requirements.csv")");
    }

    DataSource source;
    for (const TomlValue& value : table.members) {
      if (const auto text = texts.find(value.key); text != texts.end()) {
        source.*text->second = toml_.string(value);
      } else if (value.key == "columns" || value.key == "where") {
        for (const TomlValue& entry : toml_.table(value)) {
          (value.key == "where" ? source.where : source.columns)[entry.key] = toml_.strings(entry);
        }
      } else {
        setting(value, source);
      }
    }
    return source;
  }

  void setting(const TomlValue& value, DataSource& source) const {
    if (value.key == "path") {
      source.paths = paths(value);
    } else if (value.key == "sheets" || value.key == "sentence") {
      (value.key == "sheets" ? source.sheets : source.sentence) = toml_.strings(value);
    } else if (value.key == "format") {
      source.format = toml_.choice(value, storage::format_names());
    } else if (value.key == "decimal") {
      source.decimal = toml_.choice(value, {".", ","});
    } else if (value.key == "header_row") {
      source.header_row = toml_.number(value, 1, unlimited);
    } else if (value.key == "numbered") {
      source.numbered = toml_.boolean(value);
    } else if (source.separator = toml_.string(value); !is_separator(source.separator)) {
      toml_.fail(value.position,
                 "a separator is one character of ASCII, and no quote or line break",
                 R"(write it like ";" or "\t")");
    }
  }

  engine::TomlFile toml_;
  fs::path folder_;
};

}  // namespace

ProjectFile read_project_file(const std::string& path) {
  const ir::FileSystem& files = ir::disk();
  fs::path file = path;
  if (path.empty() || files.status(path).is(ir::FileKind::folder)) {
    file = (file / project_file_name).lexically_normal();
  }
  if (!files.exists(file)) {
    throw InputError(ir::error_in(
        file, "there is no such project",
        "start one with 'crosscheck init FILE', or name files with --rules and --data"));
  }

  return parse_project_file(file, ir::read_source(files, file).text);
}

ProjectFile parse_project_file(const std::string& path, const std::string& text) {
  const ir::Source source{path, text};
  ProjectFile file = ProjectReader(source).read();
  file.project.file = path;
  return file;
}

}  // namespace crosscheck
