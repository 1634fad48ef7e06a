// Lowering resolves a script's variables and controls ahead of time. Here random scripts also run
// step by step, as the language defines them, and the two must agree.

#include <functional>
#include <map>
#include <memory>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "engine/validator.h"
#include "tests/support/random_rules.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

struct State;
using Fields = std::vector<std::string>;  // of violations
using Run = std::function<Fields(State&)>;

struct State {
  std::optional<Value> here;
  std::string prefix;
  std::map<std::string, int> numbers;
  Run block;
};

struct Piece {
  std::string text;
  Run run;
};

Fields control(const std::string& name, int successes, const std::vector<Run>& children,
               State& state) {
  Fields all;
  int passed = 0;
  for (const Run& child : children) {
    Fields found = child(state);
    all.insert(all.end(), found.begin(), found.end());
    passed += found.empty() ? 1 : 0;
    if (name == (found.empty() ? "sel" : "seq")) {
      return found;
    }
  }
  const int needed = successes < 0 ? static_cast<int>(children.size()) + successes : successes;
  return name == "all" && passed >= needed ? Fields() : all;
}

std::optional<Value> member(const State& state, const std::string& name) {
  return state.here && state.here->kind() == Value::Kind::object ? state.here->find(name)
                                                                 : std::nullopt;
}

Run selecting(const std::string& name, const Run& body) {
  return [=](State& state) {
    State inner{member(state, name), state.prefix + name + '.', state.numbers, state.block};
    return body(inner);
  };
}

class ScriptMaker {
 public:
  explicit ScriptMaker(Dice& dice) : dice_(dice) {}

  Piece block(int depth, const std::string& name = "seq", int successes = 99) {
    std::string text;
    std::vector<Run> children;
    for (std::size_t count = dice_.below(5); count > 0; --count) {
      const Piece child = statement(depth);
      text += child.text + ". ";
      children.push_back(child.run);
    }
    return {"{ " + text + '}',
            [=](State& state) { return control(name, successes, children, state); }};
  }

 private:
  Piece test() {
    const auto path = dice_.pick<std::string>({"a", "b", "c"});
    const auto variable = dice_.pick<std::string>({"#x", "#y"});
    return {
        fmt::format(R"(("le", "{}", {}))", path, variable), [=](State& state) {
          const std::optional<Value> value = member(state, path);
          return value && value->integer() <= state.numbers[variable]
                     ? Fields()
                     : Fields{fmt::format("{}{} {}", state.prefix, path, state.numbers[variable])};
        }};
  }

  Piece assignment() {
    const auto variable = dice_.pick<std::string>({"#x", "#y"});
    const auto value = dice_.pick<std::string>({"0", "1", "2", "3", "#x"});
    return {fmt::format("set({}, {})", variable, value), [=](State& state) {
              state.numbers[variable] = value == "#x" ? state.numbers[value] : std::stoi(value);
              return Fields();
            }};
  }

  Piece guard(int depth) {
    const bool wants_pass = dice_.chance(50);
    const Piece condition = test();
    const Piece body = block(depth - 1);
    return {(wants_pass ? "is" : "not") + condition.text + body.text, [=](State& state) {
              return condition.run(state).empty() == wants_pass ? body.run(state) : Fields();
            }};
  }

  /// Only ever called one level down, so it ends with the document.
  Piece with_block_variable(int depth) {
    if (dice_.chance(40)) {
      const Piece body = block(depth - 1);
      return {"set(^b, " + body.text + ')', [=](State& state) {
                state.block = body.run;
                return Fields();
              }};
    }
    return {R"(is("required", "p") { select("p") ^b. })", [](State& state) {
              return member(state, "p") ? selecting("p", state.block)(state) : Fields();
            }};
  }

  Piece statement(int depth) {
    const auto name = dice_.pick<std::string>({"seq", "sel", "all", "all"});
    const int successes = dice_.pick<int>({99, 99, 0, 1, 2, -1});
    const std::string policy =
        successes == 99 ? "" : fmt::format(R"(, {{"successes": {}}})", successes);
    switch (dice_.below(depth == 0 ? 2 : 8)) {
      case 0: {
        const Piece check = test();
        return {"eval" + check.text, check.run};
      }
      case 1:
        return assignment();
      case 2:
      case 3:
        return guard(depth);
      case 4:
        return with_block_variable(depth);
      case 5: {
        const Piece body = block(depth - 1);
        const std::vector<Run> children{selecting("p", body.run), selecting("q", body.run)};
        return {fmt::format(R"(do("{}", ["p", "q"]{}) {})", name, policy, body.text),
                [=](State& state) { return control(name, successes, children, state); }};
      }
      default:
        const Piece body = block(depth - 1, name, successes);
        return {fmt::format(R"(run("{}"{}) {})", name, policy, body.text), body.run};
    }
  }

  Dice& dice_;
};

Value random_document(Dice& dice, int depth) {
  std::vector<std::pair<std::string, Value>> members;
  for (const char* name : {"a", "b", "c", "p", "q"}) {
    if (name[0] < 'p' && dice.chance(95)) {
      members.emplace_back(name, static_cast<int>(dice.below(4)));
    } else if (name[0] >= 'p' && depth > 0 && dice.chance(80)) {
      members.emplace_back(name, random_document(dice, depth - 1));
    }
  }
  return Value::object(members);
}

TEST(RandomScripts, LoweredEqualsStepByStep) {
  const Workspace workspace;
  std::size_t violations = 0;
  for (int seed = 0; seed < seed_count(150); ++seed) {
    Dice dice(seed);
    const Piece script = ScriptMaker(dice).block(3, "all");
    write_file("s.vld", R"(set(#x, 2). set(#y, 1). set(^b, {}). run("all") )" + script.text + '.');
    const Validator validator("s.vld");

    for (int i = 0; i < 10; ++i) {
      State state{
          random_document(dice, 3), "", {{"#x", 2}, {"#y", 1}}, [](State&) { return Fields(); }};
      Fields expected;
      for (const std::string& field : script.run(state)) {
        if (std::ranges::count(expected, field) == 0) {
          expected.push_back(field);
        }
      }
      Fields found;
      for (const auto& [field, message, type] : validator.validate(*state.here).violations) {
        found.push_back(field + ' ' + message[message.size() - 3]);
      }
      ASSERT_EQ(found, expected) << script.text << '\n' << state.here->json();
      violations += found.size();
    }
  }
  EXPECT_GT(violations, 2U * seed_count(150));
}

}  // namespace
}  // namespace crosscheck::tests
