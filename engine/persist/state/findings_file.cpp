#include "engine/persist/state/findings_file.h"

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <map>
#include <vector>

#include <fmt/core.h>

#include "ir/base/file.h"
#include "ir/base/replacement.h"
#include "ir/source/source.h"
#include "storage/snapshot/snapshot.h"
#include "storage/values/hash.h"

namespace crosscheck::engine {
namespace {

namespace fs = std::filesystem;
using storage::Unusable;

constexpr std::uint64_t format_version = 1;
constexpr std::size_t block_bytes = 1 << 16;
constexpr std::size_t last_line_bytes = std::string_view("checksum 0123456789abcdef\n").size();
constexpr std::string_view escaped = "\\\t\n\r";
constexpr std::string_view escapes = "\\tnr";

struct Header {
  Generation generation = 0;
  std::uint64_t base = 0;  // the checksum of the file that this one continues; 0 for none
  std::uint64_t checksum = 0;
  std::size_t body_begin = 0;
  std::size_t body_end = 0;
};

/// Reads a line "WORDS NUMBER" from the front of `text`.
std::uint64_t take_number(std::string_view& text, std::string_view words, int base) {
  std::uint64_t number = 0;
  const std::string_view line = text.substr(0, text.find('\n'));
  if (!line.starts_with(words) || line.size() == text.size() ||
      std::from_chars(line.begin() + words.size(), line.end(), number, base).ptr != line.end()) {
    throw Unusable("are damaged");
  }
  text.remove_prefix(line.size() + 1);
  return number;
}

std::string read_part(const ir::InputFile& file, std::size_t begin, std::size_t end) try {
  std::string text(end - begin, '\0');
  file.read_at(begin, text);
  return text;
} catch (const InputError&) {
  throw Unusable("cannot be read");
}

Header check(const std::string& path) {
  const ir::InputFile file(path);
  const std::size_t size = file.size().value_or(0);
  Header header;
  header.body_end = size - std::min(size, last_line_bytes);

  storage::Hasher hasher;
  for (std::size_t begin = 0; begin < header.body_end; begin += block_bytes) {
    hasher.add(read_part(file, begin, std::min(begin + block_bytes, header.body_end)));
  }
  const std::string last_line = read_part(file, header.body_end, size);
  std::string_view rest = last_line;
  header.checksum = take_number(rest, "checksum ", 16);
  if (header.checksum != hasher.hash()) {
    throw Unusable("are damaged");
  }

  const std::string start = read_part(file, 0, std::min(block_bytes, header.body_end));
  rest = start;
  if (take_number(rest, "crosscheck findings ", 10) != format_version) {
    throw InputError(ir::error_in(path, "a later version of Crosscheck wrote this file",
                                  "use that version, or another folder for the state"));
  }
  header.generation = take_number(rest, "generation ", 16);
  header.base = take_number(rest, "continues ", 16);
  header.body_begin = start.size() - rest.size();
  return header;
}

void append_field(std::string& line, std::string_view text) {
  line += '\t';
  for (std::size_t at = 0; (at = text.find_first_of(escaped)) != std::string_view::npos;
       text.remove_prefix(at + 1)) {
    line.append(text.substr(0, at)).append(1, '\\').push_back(escapes[escaped.find(text[at])]);
  }
  line += text;
}

std::vector<std::string> split_fields(std::string_view line) {
  std::vector<std::string> fields(1);
  for (std::size_t at = 0; at < line.size(); ++at) {
    if (line[at] == '\t') {
      fields.emplace_back();
    } else if (line[at] == '\\' && at + 1 < line.size()) {
      fields.back() += escaped[std::min(escapes.find(line[++at]), escaped.size() - 1)];
    } else {
      fields.back() += line[at];
    }
  }
  return fields;
}

/// Hands on the lines of the report's findings, a block at a time.
template <class Emit>
void format_findings(const Report& report, char sign, Emit emit) {
  std::string text;
  Finding finding;
  for (std::size_t rule = 0; rule < report.summary().rules.size(); ++rule) {
    const RuleSummary& summary = report.summary().rules[rule];
    text += summary.findings == 0
                ? ""
                : fmt::format("rule\t{}\t{}\n", summary.name, name_of(summary.severity));
    for (std::size_t i = 0; i < summary.findings; ++i) {
      report.read(rule, i, finding);
      text += sign;
      text += finding.error_type == 0 ? "" : std::to_string(finding.error_type);
      append_field(text, finding.detail);
      append_field(text, finding.error);
      for (const std::string_view record : finding.records) {
        append_field(text, record);
      }
      text += '\n';
      if (text.size() > block_bytes) {
        emit(text);
        text.clear();
      }
    }
  }
  emit(text);
}

/// Calls `visit(rule, severity, finding, is_added)` for each line of a finding.
template <class Visit>
void parse_findings(std::string_view text, Visit visit) {
  std::vector<std::string> rule;
  Finding finding;
  for (std::size_t end = 0; (end = text.find('\n')) != std::string_view::npos;
       text.remove_prefix(end + 1)) {
    std::vector<std::string> fields = split_fields(text.substr(0, end));
    if (fields[0] == "rule" && fields.size() == 3) {
      rule = std::move(fields);
      continue;
    }
    const std::optional<Severity> severity = rule.empty() ? std::nullopt : severity_named(rule[2]);
    if (!severity || fields.size() < 3 || fields[0].empty()) {
      throw Unusable("are damaged");
    }
    const std::string_view sign = fields[0];
    finding.error_type = 0;
    if (std::from_chars(sign.begin() + 1, sign.end(), finding.error_type).ptr != sign.end()) {
      throw Unusable("are damaged");
    }
    finding.detail = fields[1];
    finding.error = fields[2];
    finding.records.assign(fields.begin() + 3, fields.end());
    visit(rule[1], *severity, finding, sign.front() == '+');
  }
}

std::string identity_of(const std::string& rule, const Finding& finding) {
  std::string identity = rule + (finding.error.empty() ? "" : "!");
  append_field(identity, std::to_string(finding.error_type));
  append_field(identity, finding.detail);
  for (const std::string_view record : finding.records) {
    append_field(identity, record);
  }
  return identity;
}

/// Returns the file's checksum.
template <class Fill>
std::uint64_t replace(const std::string& path, Generation generation, std::uint64_t base,
                      Fill fill) {
  ir::Replacement file(path);
  storage::Hasher hasher;
  const auto emit = [&](std::string_view text) {
    hasher.add(text);
    file.write(text);
  };
  emit(fmt::format("crosscheck findings {}\ngeneration {:016x}\ncontinues {:016x}\n",
                   format_version, generation, base));
  fill(emit);
  file.write(fmt::format("checksum {:016x}\n", hasher.hash()));
  file.sync();
  file.commit();
  return hasher.hash();
}

}  // namespace

std::optional<Generation> FindingsFile::open() {
  const std::string path = fs::path(folder_) / "findings";
  std::error_code ignored;
  if (!fs::exists(path, ignored)) {
    return std::nullopt;
  }

  const Header base = check(path);
  base_checksum_ = base.checksum;
  base_bytes_ = base.body_end - base.body_begin;
  if (fs::exists(path + ".changes", ignored)) {
    // A run that was killed just after it wrote `findings` has left the changes to an earlier one.
    if (const Header changes = check(path + ".changes"); changes.base == base.checksum) {
      changes_ = read_part(ir::InputFile(path + ".changes"), changes.body_begin, changes.body_end);
      return changes.generation;
    }
  }
  return base.generation;
}

std::shared_ptr<const Report> FindingsFile::read() const {
  std::map<std::string, std::size_t> last_mentions;
  std::size_t mention = 0;
  parse_findings(changes_,
                 [&](const std::string& rule, Severity /*severity*/, const Finding& finding,
                     bool /*is_added*/) { last_mentions[identity_of(rule, finding)] = ++mention; });

  const std::string path = fs::path(folder_) / "findings";
  const Header base = check(path);
  auto findings = std::make_shared<FindingSet>();
  parse_findings(
      read_part(ir::InputFile(path), base.body_begin, base.body_end),
      [&](const std::string& rule, Severity severity, const Finding& finding, bool /*is_added*/) {
        if (last_mentions.empty() || !last_mentions.contains(identity_of(rule, finding))) {
          findings->add(rule, severity, finding);
        }
      });

  mention = 0;
  parse_findings(changes_, [&](const std::string& rule, Severity severity, const Finding& finding,
                               bool is_added) {
    if (last_mentions.at(identity_of(rule, finding)) == ++mention && is_added) {
      findings->add(rule, severity, finding);
    }
  });
  findings->finish();
  return findings;
}

void FindingsFile::write(const Report& report, const Diff* since_open, Generation generation) {
  const std::string path = fs::path(folder_) / "findings";
  std::string changes = changes_;
  if (since_open != nullptr) {
    const auto append = [&](std::string_view lines) { changes += lines; };
    format_findings(*since_open->removed, '-', append);
    format_findings(*since_open->added, '+', append);
  }

  if (since_open != nullptr && changes.size() < base_bytes_ / 8) {
    replace(path + ".changes", generation, base_checksum_,
            [&](const auto& emit) { emit(changes); });
    changes_ = std::move(changes);
    return;
  }

  std::size_t bytes = 0;
  base_checksum_ = replace(path, generation, 0, [&](const auto& emit) {
    format_findings(report, '+', [&](std::string_view lines) {
      emit(lines);
      bytes += lines.size();
    });
  });
  base_bytes_ = bytes;
  changes_.clear();
  std::error_code ignored;
  fs::remove(path + ".changes", ignored);
}

}  // namespace crosscheck::engine
