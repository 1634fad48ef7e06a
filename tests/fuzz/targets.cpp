#include "tests/fuzz/targets.h"

#include <cstring>
#include <filesystem>
#include <stdexcept>

#include <fmt/core.h>

#include "engine/crosscheck.h"
#include "engine/matcher.h"
#include "engine/persist/state/findings_file.h"
#include "engine/persist/state/state_folder.h"
#include "engine/project.h"
#include "engine/results/waivers/waiver_table.h"
#include "engine/validator.h"
#include "ir/languages/compile.h"
#include "ir/source/source.h"
#include "scheduler/threads.h"
#include "storage/load/glob.h"
#include "storage/readers/thesaurus/wordnet.h"
#include "tests/support/loaded_file.h"
#include "tests/support/sample_files.h"
#include "tests/support/workspace.h"
#include "tools/generate/generator.h"

namespace crosscheck::tests {
namespace {

namespace fs = std::filesystem;

constexpr const char* usual_model = R"(
type part { name string; weight float; whole part; }
requirement need { id string; text string; level integer = 1; done boolean; parent need;
                   links list<need>; tags set<string>; limits map<string, float>; part part; more any; }
@message("{a.text} {b.level}")
revrule twin (a: need, b: need) { a.level == b.level && a.part == b.part }
rule ratio (a: need) { 6 / a.level == 3 })";

constexpr const char* usual_data = R"(
{"#": "A", "*": "need", "level": 2, "parent": "B", "tags": ["x"], ":": "The pump shall start."}
{"#": "B", "*": "need", "level": 2, "links": ["A", "GONE"]}
{"#": "C", "*": "need", "level": 0, "part": {"name": "seal"}})";

const Value& usual_document() {
  static const Value document = Value::parse(
      R"({"a": 1, "b": 2.5, "s": "é x", "t": true, "n": null, "l": [1, "x", [2]], "o": {"k": [{"id": 1}]}})");
  return document;
}

/// A form feed parts the files of one input.
std::vector<std::string_view> parts_of(std::string_view bytes, std::size_t count) {
  std::vector<std::string_view> parts(count);
  for (std::string_view& part : parts) {
    part = bytes.substr(0, &part == &parts.back() ? bytes.size() : bytes.find('\f'));
    bytes.remove_prefix(std::min(part.size() + 1, bytes.size()));
  }
  return parts;
}

/// Most bytes are then in checksums that hold, and so get past them.
std::string with_last_line(std::string_view text, std::string_view form) {
  return std::string(text) + fmt::format(fmt::runtime(form), storage::hash_bytes(text));
}

void read_all(const Report& report) {
  Finding finding;
  for (std::size_t rule = 0; rule < report.summary().rules.size(); ++rule) {
    for (std::size_t i = 0; i < report.summary().rules[rule].findings; ++i) {
      report.read(rule, i, finding);
    }
  }
}

Checker checker_of(Project project) {
  return Checker(std::move(project), {.threads = 1, .max_findings = 100});
}

Project usual_project() {
  write_file("usual.txt", usual_model);
  write_file("usual.json", usual_data);
  return {.definitions = {"usual.txt"}, .data = {"usual.json"}};
}

void compile(const std::string& path, std::string_view text) {
  write_file(path, text);
  const Definitions definitions({.definitions = {path}});
  definitions.print_ir();
  definitions.print_plans(2);
}

/// An input is far too small to be cut into pieces of the usual size.
void compare_cuttings(const std::string& model, const std::string& path,
                      const std::vector<DataSource>& sources) {
  const auto program = ir::compile({{"model.txt", model}});
  const std::string bytes = read_file(path);
  LoadedFile whole(program->model, path, sources, storage::Cutting::none(), 1);
  LoadedFile cut(program->model, path, sources, {.piece_bytes = 40, .whole_bytes = 0}, 1);
  if (cut.read(bytes) != whole.read(bytes) || cut.warnings != whole.warnings) {
    throw std::logic_error("the pieces give other records than the whole file");
  }
}

/// As a user would: drafts a project for the file, and checks it by the model of that.
void start_project(const std::string& path) {
  std::string settings;
  for (const auto& [name, text] : draft_project({.paths = {path}}).files) {
    if (name == project_file_name) {
      settings = text;
    } else if (name.starts_with("model")) {
      write_file("drafted.txt", text);
    }
  }
  Project project = parse_project_file(project_file_name, settings).project;
  project.definitions = {"drafted.txt"};
  compare_cuttings(read_file("drafted.txt"), path, project.sources);
  read_all(checker_of(project).check());
}

void start_project(const std::string& path, std::string_view bytes) {
  write_file(path, bytes);
  start_project(path);
}

void fuzz_rules(std::string_view bytes) {
  compile("input.txt", bytes);
}

void fuzz_machine(std::string_view bytes) {
  const auto parts = parts_of(bytes, 2);
  write_file("Layout.rmch", parts[1]);
  compile("Station.rmch", parts[0]);
}

void fuzz_expression(std::string_view bytes) {
  Matcher matcher({.skip_bad_rules = true, .threads = 1});
  matcher.add("rule", std::string(bytes));
  matcher.match(usual_document());
  evaluate(std::string(bytes), usual_document()).json();
}

void fuzz_validator(std::string_view bytes) {
  const auto parts = parts_of(bytes, 2);
  write_file("input.vld", parts[0]);
  write_file("other.vld", parts[1]);
  Validator("input.vld").validate(usual_document());
}

void fuzz_pattern(std::string_view bytes) {
  write_file("input.clex", bytes);
  tools::print_pattern(ir::clex::compile(ir::read_source(ir::disk(), "input.clex")), 1, 2000,
                       [](std::string_view /*text*/) {});
}

void fuzz_json(std::string_view bytes) {
  const Project project = usual_project();
  write_file("usual.json", bytes);
  compare_cuttings(usual_model, "usual.json", {});
  read_all(checker_of(project).check());
}

/// sphinx-needs, and JSON of any other layout.
void fuzz_plain_json(std::string_view bytes) {
  start_project("input.json", bytes);
}

void fuzz_facts(std::string_view bytes) {
  write_file("facts.jsonl", bytes);
  Matcher matcher({.skip_bad_rules = true, .threads = 1});
  matcher.add("rule", R"(a == 1 || "x" in l)");
  matcher.match_file("facts.jsonl", [](std::size_t /*line*/, const Matcher::Matches& /*met*/) {});
  Value::parse(bytes).json();
}

void fuzz_csv(std::string_view bytes) {
  start_project("input.csv", bytes);
}

void fuzz_yaml(std::string_view bytes) {
  start_project("input.yaml", bytes);
}

void fuzz_reqif(std::string_view bytes) {
  start_project("input.reqif", bytes);
}

/// The members are zipped here, since hardly any changed archive would pass its checksums.
void fuzz_xlsx(std::string_view bytes) {
  if (bytes.starts_with("PK")) {
    start_project("input.xlsx", bytes);
    return;
  }
  const auto parts = parts_of(bytes, 5);
  Members members;
  for (const char* name : {"xl/sheet.xml", "xl/strings.xml", "xl/styles.xml", "xl/workbook.xml",
                           "xl/_rels/workbook.xml.rels"}) {
    members.emplace_back(name, parts[members.size()]);
  }
  fs::remove("input.xlsx");
  write_zip("input.xlsx", members);
  start_project("input.xlsx");
}

void fuzz_machine_files(std::string_view bytes) {
  write_file("input.data", bytes);
  write_file("M.rmch",
             fmt::format("RULES_MACHINE M CONSTANTS c PROPERTIES {} END",
                         bytes.starts_with('<') ? R"(c = READ_XML("input.data", "auto"))"
                                                : "c <: STRING * INTEGER * BOOL & "
                                                  R"(c = READ_CSV("input.data", TRUE, TRUE))"));
  checker_of({.definitions = {"M.rmch"}}).check();
}

/// What we make of TOML, and the globs in it. Nothing that it names is read.
void fuzz_settings(std::string_view bytes) {
  write_file("input.toml", bytes);
  if (bytes.find("waiver]") != std::string_view::npos) {
    const engine::Waivers waivers =
        engine::parse_waivers(engine::read_waiver_text(ir::disk(), "input.toml"));
    const engine::WaiverTable table(waivers);
    engine::WaiverEdits edits;
    for (const engine::Waiver& waiver : waivers.entries) {
      edits.removed.push_back(&waiver);
      edits.added.push_back(waiver);
    }
    engine::rewrite_waivers(waivers, edits);
    return;
  }
  const Project project = read_project_file("input.toml").project;
  data_roots(project);
  is_data_file(project, "data/a/b.json");
}

void fuzz_thesaurus(std::string_view bytes) {
  const auto parts = parts_of(bytes, 3);
  write_file("words/synonym", parts[0]);
  write_file("words/antonym", parts[1]);
  for (const std::string name : {"noun", "verb", "adj", "adv"}) {
    write_file("words/data." + name, name == "verb" ? parts[2] : "");
  }
  storage::Thesaurus lists;
  storage::read_word_lists(ir::disk(), "words", lists);
  storage::Thesaurus wordnet;
  storage::read_wordnet(ir::disk(), "words", wordnet);
}

void fuzz_report(std::string_view bytes) {
  write_file("input.jsonl", bytes);
  read_all(*diff_between(FindingSet(), *read_findings("input.jsonl")).added);
}

/// An input that starts with a finding gets the first line of a real shard.
void fuzz_shard(std::string_view bytes) {
  const Project project = usual_project();
  static const std::string first_line = [&] {
    std::string text;
    checker_of(project).check_shard({}, [&](std::string_view piece) { text += piece; });
    return text.substr(0, text.find('\n') + 1);
  }();
  write_file("input.jsonl", with_last_line((bytes.starts_with(R"({"rule")") ? first_line : "") +
                                               std::string(bytes),
                                           "{{\"event\":\"end\",\"checksum\":\"{:016x}\"}}\n"));

  const ShardFiles shards({"input.jsonl"});
  Checker checker = checker_of(project);
  checker.merge(shards);
  read_all(checker.report());
}

void fuzz_state_findings(std::string_view bytes) try {
  const auto parts = parts_of(bytes, 2);
  const char* ending = "checksum {:016x}\n";
  write_file("run/findings", with_last_line(parts[0], ending));
  write_file("run/findings.changes",
             with_last_line(fmt::format("crosscheck findings 1\ngeneration 2\ncontinues {:x}\n{}",
                                        storage::hash_bytes(parts[0]), parts[1]),
                            ending));
  engine::FindingsFile file("run");
  if (file.open()) {
    read_all(*file.read());
  }
} catch (const storage::Unusable& unusable) {
  throw InputError(ir::error_in("run", unusable.what()));
}

/// Only the build that wrote a cache reads it, so the input is changes to a real one: each five
/// bytes are a place, and two bytes for it. As damage, they must leave the findings as they are.
/// With a checksum that holds again, they must still be safe to load.
void fuzz_state_cache(std::string_view bytes) {
  Project project = usual_project();
  project.state = "state";
  static const std::string sound = [&] {
    Checker checker = checker_of(project);
    checker.check();
    checker.save();
    return read_file("state/cache");
  }();

  std::string cache = sound;
  for (; bytes.size() >= 5; bytes.remove_prefix(5)) {
    std::size_t place = 0;
    std::memcpy(&place, bytes.data(), 3);
    cache.replace(place % (cache.size() - 1), 2, bytes.substr(3, 2));
  }
  if (bytes.size() == 4) {
    cache.resize(cache.size() * static_cast<unsigned char>(bytes[0]) / 256 + sizeof(storage::Hash));
  }

  write_file("state/cache", cache);
  if (checker_of(project).check().summary().findings != 5) {
    throw std::logic_error("a damaged cache has changed the findings");
  }

  const storage::Hash checksum =
      storage::hash_bytes(std::string_view(cache).substr(sizeof checksum));
  std::memcpy(cache.data(), &checksum, sizeof checksum);
  write_file("state/cache", cache);
  std::vector<Diagnostic> warnings;
  scheduler::Threads(1).run([&] { engine::StateFolder("state", {}).restore(warnings); });
}

}  // namespace

const std::map<std::string, FuzzTarget>& fuzz_targets() {
  static const std::map<std::string, FuzzTarget> targets{
      {"csv", fuzz_csv},
      {"expression", fuzz_expression},
      {"facts", fuzz_facts},
      {"json", fuzz_json},
      {"machine", fuzz_machine},
      {"machine_files", fuzz_machine_files},
      {"pattern", fuzz_pattern},
      {"plain_json", fuzz_plain_json},
      {"report", fuzz_report},
      {"reqif", fuzz_reqif},
      {"rules", fuzz_rules},
      {"settings", fuzz_settings},
      {"shard", fuzz_shard},
      {"state_cache", fuzz_state_cache},
      {"state_findings", fuzz_state_findings},
      {"thesaurus", fuzz_thesaurus},
      {"validator", fuzz_validator},
      {"xlsx", fuzz_xlsx},
      {"yaml", fuzz_yaml},
  };
  return targets;
}

std::string try_input(FuzzTarget target, std::string_view bytes) {
  try {
    target(bytes);
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

}  // namespace crosscheck::tests
