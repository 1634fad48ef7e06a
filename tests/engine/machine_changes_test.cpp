// Machines give the same results with indexes and without, on any threads, and after any change.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/support/machines.h"
#include "tests/support/process.h"
#include "tests/support/random_rules.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

/// Conditions on the structs x and y, some of which can be ill-defined.
std::string random_predicate(Dice& dice, const std::string& x, const std::string& y, int depth) {
  if (depth > 0 && dice.chance(50)) {
    const std::string inner = fmt::format("z{}", depth);
    const std::string first = random_predicate(dice, x, y, depth - 1);
    const std::string second = random_predicate(dice, y, inner, depth - 1);
    return dice.pick<std::string>(
        {fmt::format("({} or {})", first, random_predicate(dice, y, x, 0)),
         fmt::format("{} & {}", first, random_predicate(dice, x, y, 0)),
         fmt::format("not({})", first),
         fmt::format("{} & #{}.({} : job & {})", first, inner, inner, second),
         fmt::format("!{0}.({0} : high & {1} => {0}'n > 4)", inner, second),
         fmt::format("card({{{0} | {0} : job - {{{1}}} & {2}}}) = 2", inner, x, second)});
  }
  const auto form = dice.pick<std::string>(
      {"{0}'n = {1}'n", "{0}'n = {1}'n + 1", "{0}'name = {1}'name", "{0}'n < {1}'n", "{0}'n > 6",
       "{0}'name : {1}'tags", "{0}'tags <: {1}'tags", R"({0}'name ^ "1" = {1}'name)", "{0} /= {1}",
       "({0}'n, {0}'name) = ({1}'n, {1}'name)", "{0}'tags /\\ {1}'tags /= {{}}",
       "level({0}'id) = {1}'n", "({0}'n /= 0 & 12 / {0}'n = {1}'n)",
       "by_name({0}'name) = {{{1}'n}}", "24 / ({0}'n - 8) = -{1}'n",
       "#t.(t : {0}'tags & t : {1}'tags)"});
  return fmt::format(fmt::runtime(form), x, y);
}

std::string random_machine(Dice& dice) {
  std::string clauses =
      R"(CONSTANTS level PROPERTIES level = {i, n | #j.(j : job & i = j'id & n = j'n)}
    OPERATIONS COMPUTATION groups BODY DEFINE high VALUE {j | j : job & j'n > 2} END;
      DEFINE by_name VALUE fnc({s, n | #j.(j : job & s = j'name & n = j'n)}) END END)";
  for (int i = 0; i < 6; ++i) {
    const std::string first = random_predicate(dice, "a", "b", 2);
    const std::string second = random_predicate(dice, "b", "c", 0);
    clauses += fmt::format(
        ";\nRULE r{} BODY {} COUNTEREXAMPLE TO_STRING(a'tags \\/ b'tags) END END", i,
        dice.pick<std::string>(
            {fmt::format("RULE_FAIL a, b WHEN a : job & b : job & {}", first),
             fmt::format("RULE_FORALL a, b WHERE a : high & b : job & a'n = b'n EXPECT {}", first),
             fmt::format("RULE_FAIL a, b, c WHEN a : job & b : high & c : job & {} & {}",
                         random_predicate(dice, "a", "b", 0), second)}));
  }
  return clauses + R"(;
    RULE later DEPENDS_ON_RULE r0 BODY RULE_FAIL COUNTEREXAMPLE TO_STRING(card(GET_RULE_COUNTEREXAMPLES(r1))) END END)";
}

std::string random_job(Dice& dice, std::size_t number) {
  const auto word = [&] { return dice.pick<std::string>({"a", "a1", "b", "b1", "c"}); };
  const std::string name = word();
  const std::string tag = word();
  const std::size_t n = dice.below(dice.chance(10) ? 9 : 8);
  return fmt::format(R"({{"#": "J{}", "n": {}, "name": "{}", "tags": ["{}", "{}"]}})", number, n,
                     name, tag, word());
}

TEST(RandomMachines, PlannedAndIncrementalEqualNaive) {
  const Workspace workspace;
  write_file("model.txt", "requirement job { n integer; name string; tags set<string>; }");
  const Project project{.definitions = {"model.txt", "M.rmch"}, .data = {"jobs.json"}};
  std::size_t lines = 0;
  for (int seed = 0; seed < seed_count(12); ++seed) {
    Dice dice(seed);
    std::vector<std::string> jobs;
    while (jobs.size() < 30) {
      jobs.push_back(random_job(dice, jobs.size()));
    }

    Checker kept(project, {.threads = 3});
    for (int step = 0; step < 4; ++step) {
      if (step % 3 == 0) {
        write_machine(random_machine(dice));
      }
      const std::size_t changed = dice.below(jobs.size());
      jobs[changed] = dice.chance(20) ? "" : random_job(dice, changed + 30 * dice.below(2));
      write_file("jobs.json", fmt::to_string(fmt::join(jobs, "\n")));

      const Lines naive = outcomes(Checker(project, {.threads = 1, .naive = true}).check());
      ASSERT_EQ(outcomes(kept.check()), naive) << read_file("M.rmch");
      lines += naive.size();
    }
  }
  EXPECT_GT(lines, 40U * seed_count(12));
}

class MachineChanges : public testing::Test {
 protected:
  MachineChanges() {
    write_file("a.csv", "1\n2\n");
    write_file("b.csv", "3\n");
    write_machine(clauses("9"));
  }

  static std::string clauses(const std::string& limit) {
    return R"(CONSTANTS a, b PROPERTIES a = READ_CSV("a.csv", FALSE, FALSE) & b = READ_CSV("b.csv", FALSE, FALSE)
      OPERATIONS COMPUTATION largest BODY DEFINE top VALUE max(a) END END;
      RULE of_top BODY RULE_FAIL WHEN top > )" +
           limit + R"( COUNTEREXAMPLE "high" END END;
      RULE of_b BODY RULE_FAIL x WHEN x : b & x > 5 COUNTEREXAMPLE TO_STRING(x) END END)";
  }

  /// By a new checker each time, from the state that the last has left.
  static Lines rerun(Project project = {.definitions = {"M.rmch"}}) {
    project.state = "state";
    Checker checker(project);
    Lines names;
    for (const RuleSummary& rule : checker.check().summary().rules) {
      names.insert(names.end(), rule.evaluated, rule.name);
    }
    checker.save();
    return names;
  }

  Workspace workspace;
};

TEST_F(MachineChanges, RerunOnlyWhatTheyReach) {
  EXPECT_THAT(rerun(), ElementsAre("largest", "of_b", "of_top"));
  EXPECT_THAT(rerun(), ElementsAre());
  write_file("b.csv", "7\n");
  EXPECT_THAT(rerun(), ElementsAre("of_b"));
  write_file("a.csv", "0\n2\n");
  EXPECT_THAT(rerun(), ElementsAre("largest"));
  write_file("a.csv", "10\n");
  EXPECT_THAT(rerun(), ElementsAre("largest", "of_top"));
  write_machine(clauses("20"));
  EXPECT_THAT(rerun(), ElementsAre("of_top"));
}

TEST_F(MachineChanges, AChangeToOneTypeLeavesTheOperationsOnAnotherAlone) {
  write_file("model.txt",
             "requirement job { n integer; } requirement tool { n integer; name string; }");
  write_machine(R"(OPERATIONS
    RULE of_jobs BODY RULE_FAIL x WHEN x : job & x'n > 5 COUNTEREXAMPLE "high" END END;
    RULE of_tools BODY RULE_FAIL x WHEN x : tool & x'n > 5 COUNTEREXAMPLE "high" END END)");
  const auto rerun_with = [](int job, int tool) {
    write_file(
        "a.json",
        fmt::format(R"({{"*": "job", "#": "J", "n": {}}} {{"*": "tool", "#": "T", "n": {}}})", job,
                    tool));
    return rerun({.definitions = {"model.txt", "M.rmch"}, .data = {"a.json"}});
  };

  EXPECT_THAT(rerun_with(1, 1), ElementsAre("of_jobs", "of_tools"));
  EXPECT_THAT(rerun_with(7, 1), ElementsAre("of_jobs"));
  EXPECT_THAT(rerun_with(7, 2), ElementsAre("of_tools"));
}

TEST_F(MachineChanges, WatchFollowsTheFilesThatAMachineReads) {
  Background watch("exec crosscheck watch --rules M.rmch --format jsonl");
  while (!watch.read_line().starts_with(R"({"event")")) {
  }
  write_file("b.csv", "7\n");
  EXPECT_THAT(watch.read_line(),
              HasSubstr(R"("detail":"7","error_type":1,"severity":"error","change":"added")"));
}

}  // namespace
}  // namespace crosscheck::tests
