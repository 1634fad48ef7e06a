// What each command's help ends with.
#pragma once

namespace crosscheck::tools {

inline constexpr const char* main_examples = R"(Examples:
  crosscheck init export.csv && crosscheck run
  crosscheck run --report report.html
  crosscheck run --model model.txt --rules rules.txt --data requirements/
  crosscheck watch
  crosscheck diff monday.jsonl tuesday.jsonl
  crosscheck lint --model model.txt --rules rules.txt --plan

'crosscheck COMMAND --help' lists a command's options.)";

inline constexpr const char* run_examples = R"(Examples:
  Check the project in this folder, and write a report to browse as well:
    crosscheck run --report report.html
  Check a folder without a project file:
    crosscheck run --model model.txt --rules rules.txt --data requirements/
  Fail a build on any finding, and keep them all for other programs:
    crosscheck run --rules rules.txt --data a.json --fail-on note --format jsonl -o findings.jsonl
  Every night, check only what changed, and list what is new:
    crosscheck run --rules rules.txt --data requirements/ --state .crosscheck --diff
  See what a branch adds and resolves:
    crosscheck run --rules rules.txt --data requirements/ --since main

Exit codes:
  0  checked; nothing at or above --fail-on
  1  checked; findings at or above --fail-on
  2  not checked: bad usage, definitions or data
  3  checked in part: an evaluation error, or a limit was hit)";

inline constexpr const char* watch_examples = R"(Examples:
  See what each save adds and resolves:
    crosscheck watch --model model.txt --rules rules.txt --data requirements/
  The same on a network mount, for an editor to read:
    crosscheck watch --rules rules.txt --data requirements/ --poll --format jsonl)";

inline constexpr const char* diff_examples = R"(Examples:
  Compare two reports that 'run --format jsonl' wrote, and fail on any new finding:
    crosscheck diff monday.jsonl tuesday.jsonl --fail-on note)";

inline constexpr const char* merge_examples = R"(Examples:
  Check on two machines, and write the report that one run would:
    crosscheck run --shard 1/2 -o 1.shard
    crosscheck run --shard 2/2 -o 2.shard
    crosscheck merge 1.shard 2.shard --report report.html)";

inline constexpr const char* lint_examples = R"(Examples:
  Show every error in the definitions:
    crosscheck lint --model model.txt --rules rules.txt
  See which rules are joined by keys, and which must try every pair:
    crosscheck lint --model model.txt --rules rules.txt --plan)";

inline constexpr const char* init_examples = R"(Examples:
  Start from an export, and check it:
    crosscheck init export.csv && crosscheck run
  Start from several files, and say which column holds the text:
    crosscheck init system.xlsx software.reqif tests/ --text Statement)";

inline constexpr const char* explain_examples = R"(Examples:
  See why two requirements are, or are not, a finding:
    crosscheck explain near_duplicate_text REQ-12 REQ-40)";

inline constexpr const char* accept_examples = R"(Examples:
  Accept one finding:
    crosscheck accept duplicate_text REQ-12 REQ-40 --reason "One for each channel"
  Accept all that there are today, so that only new ones count:
    crosscheck accept --all --reason "Baseline of release 2.0"
  Remove the waivers that no finding needs:
    crosscheck accept --prune)";

inline constexpr const char* eval_examples = R"(Examples:
  Try an expression, alone or on the members of a JSON object:
    crosscheck eval '[1, 2, 3][1:] + [0xFF >> 4]'
    crosscheck eval --vars car.json 'speed > 80 && "abs" in options')";

inline constexpr const char* match_examples = R"(Examples:
  Route events as they come:
    tail -f events.jsonl | crosscheck match conditions.json -)";

inline constexpr const char* validate_examples = R"(Examples:
  Print the violations and recommendations, and exit with 1 if there is a violation:
    crosscheck validate release.vld release.json)";

inline constexpr const char* generate_examples = R"(Examples:
  Print a count, and then that many words:
    crosscheck generate '(N[1,5]) S[3,8,@CH_LOWER@]{\1}' --seed 1
  Make up data for a model, to try its rules at scale:
    crosscheck generate --model model.txt --count 100000 --field 'need.level=N[1,4]' -o big.jsonl)";

}  // namespace crosscheck::tools
