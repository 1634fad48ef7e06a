#include "tests/support/random_rules.h"

#include <map>
#include <utility>

#include <fmt/core.h>

#include "tests/support/workspace.h"

namespace crosscheck::tests {

const char* const random_model = R"(
type part { name string; marks set<string>; whole part; pieces set<part>; }
type person { id string; name string; boss person; part part; }
requirement need {
  level integer; weight float; title string; active boolean = true; owner part; note string; keeper person;
  parts set<part>; tags set<string>; steps list<integer>; limits map<string, integer>; extra any;
}
requirement check { id string; target need; level integer; title string; tags set<string>; owner part; after set<check>; }

function near (x: integer, y: integer) -> boolean { x - y <= 1 && y - x <= 1 }
function first (x: integer, unused: integer) -> integer { x }
function within (x: part, y: part) -> boolean { x == y || (within(x.whole, y) && !is_null x.whole) }
function endless (x: part, y: part) -> boolean { x.name == y.name || endless(x.whole, y) }
function holds (x: part, y: part) -> boolean { x.name == y.name || for any p in x.pieces (holds(p, y)) }
function kin (x: part, y: part) -> boolean {
  (!is_null y.whole && kin(x, y.whole)) || (!is_null x.whole && kin(x.whole, y)) ||
  (x.name == y.name && y.marks include x.marks)
}
function twins (x: part, y: part) -> boolean { x.name == y.name && (is_null x.whole || twins(x.whole, y.whole)) }
function up (x: part, y: part, n: integer) -> boolean { n <= 0 ? x == y : up(x.whole, y, n - 1) }
function ping (x: part, y: part) -> boolean { x.marks == y.marks || pong(x.whole, y) }
function pong (x: part, y: part) -> boolean { !is_null x && for any p in x.pieces (ping(p, y)) }
function leads (x: check, y: check, n: integer) -> boolean {
  n > 0 && for any z in x.after (z == y || leads(z, y, n - 1))
}
function is_checked (x: need) -> boolean { for any c: check (c.target == x) }
function is_above (x: check, n: integer) -> boolean { n > 0 && for any c: check (x in c.after && (c.level > 1 || is_above(c, n - 1))) }
function height (x: part) -> integer { is_null x ? 0 : 1 + height(x.whole) }
)";

namespace {

/// For each type its forms, where <type> stands for an expression. Those of `leaves` end soon.
using Grammar = std::map<std::string, std::vector<std::string>>;

const Grammar& leaves() {
  static const Grammar grammar{
      {"need", {"<check>.target"}},
      {"person", {"<need>.keeper", "<need>.keeper", "<need>.keeper.boss"}},
      {"part",
       {"<need>.owner", "<need>.owner", "<need>.owner", "<need>.owner.whole", "<person>.part"}},
      {"int", {"<need>.level", "<need>.level", "<need>.level", "size_of <tags>", "1", "2"}},
      {"float", {"<need>.weight", "<need>.weight", "<int>", "0.5"}},
      {"text", {"<need>.title", "<need>.title", "<part>.name", "<person>.name", "\"arm\""}},
      {"tags", {"<need>.tags", "<need>.tags", "<part>.marks"}},
      {"parts", {"<need>.parts", "<need>.parts", "<part>.pieces"}},
      {"steps", {"<need>.steps"}},
      {"limits", {"<need>.limits"}},
      {"any", {"<need>.extra"}},
      {"flag", {"<need>.active", "is_null <part>", "(<int> > 0)", "(size_of <steps> > 0)"}},
  };
  return grammar;
}

const Grammar& branches() {
  static const Grammar grammar{
      {"int",
       {"(<int> + <int>)",
        "(<int> - 1)",
        "(<int> * <int>)",
        "(6 / <int>)",
        "(<int> % 2)",
        "(<int> & 1 | 1 << <int>)",
        "-(<int>)",
        "<steps>[0]",
        "<limits>[<text>]",
        "max(<int>, <int>)",
        "min(<int>, 1)",
        "find(<text>, 1, \"m\")",
        "height(<part>)",
        "first(<int>, 1 / 0)",
        "(<flag> ? <int> : <int>)",
        "size_of <text>",
        "(count w in (<tags>) (w < <text>))",
        "(let n = <int>; n * n)",
        "(count c0: check (c0.owner == <part>))",
        "(count n0: need (n0.level > 1))",
        "size_of reachable(<person>, boss)"}},
      {"float", {"(<float> * 2)", "(1.0 / <float>)", "(<float> - <int>)", "-(<float>)"}},
      {"text",
       {"substring(<text>, 0, 3)", "(<text> + <text>)", "(<text> + \" fast\")",
        "(<flag> ? <text> : <text>)", "lower(<text>)", "trim(<text> + \" \")",
        "replace(<text>, `a.m|ö`, <text>)", "join(words(<text>), \"-\")"}},
      {"flag",
       {"matches(<text>, `^arm\\b`)", "is_checked(<need>)",
        "(for all c1: check (c1.title != <text> || 6 / c1.level > 2))",
        "(for any p0 in (<parts>) (for any n1: need (n1.owner == p0 && is_checked(n1))))"}},
      {"tags",
       {"(<tags> union <tags>)", "(<tags> inter <tags>)", "to_set(words(<text>))",
        "to_set(find_all(<text>, `..`))", "(map w1 in (<tags>) (w1 + \"!\"))",
        "(filter w2 in (<tags>) (w2 != <text>))",
        "(map c2 in (filter c3: check (c3.level == <int>)) (c2.title))"}},
      {"parts", {"merge(<parts>, <parts>)"}},
      {"steps",
       {"merge(<steps>, <steps>)", "(map s0 in (<steps>) (2 / s0))",
        "(filter s1 from 0 to 3 (s1 != <int>))"}},
      {"limits", {"merge(<limits>, <limits>)"}},
      {"any",
       {"<any>.n", "<any>[0]", "(<any> + 1)", "<any>[:1]", "[ <int>, <text> ]", "{\"n\": <any>}"}},
  };
  return grammar;
}

/// <type> reads one side and [type] the other.
const std::vector<std::string>& comparisons() {
  static const std::vector<std::string> forms{
      "<int> == [int]",
      "<text> == [text]",
      "<part> == [part]",
      "<tags> == [tags]",
      "<float> == [float]",
      "<steps> == [steps]",
      "<any> == [any]",
      "<any> == [float]",
      "<any> < [any]",
      "<int> in [any]",
      "<any> in [steps]",
      "<limits> == [limits]",
      "<need> == [need]",
      "<person> == [person]",
      "size_of <parts> == [int]",
      "<flag> != [flag]",
      "<int> != [int]",
      "<int> < [int]",
      "<int> >= [int]",
      "<float> <= [float]",
      "<float> > [float]",
      "<text> < [text]",
      "near(<int>, [int])",
      "<int> - [int] > 1",
      "<int> + [int] == 2",
      "<int> <= [int] + 1",
      "<int> / [int] == 1",
      "<text> in [tags]",
      "<part> in [parts]",
      "<int> in [steps]",
      "<float> in [steps]",
      "<text> in [limits]",
      "<tags> include [tags]",
      "<parts> include [parts]",
      "<steps> include [steps]",
      "<limits> include [limits]",
      "<text> include [text]",
      "size_of (<tags> inter [tags]) > 0",
      "size_of (<parts> inter [parts]) == 1",
      "similarity(<text>, [text]) >= 0.5",
      "similarity(<tags>, [tags]) > 0.3",
      "similarity(<parts>, [parts]) == 1",
      "reaches(<person>, [person], boss)",
      "(count w3 in (<tags>) (w3 in [tags])) > 0",
      "<text> synonym [text]",
      "<text> antonym [text]",
      "within(<part>, [part])",
      "holds(<part>, [part])",
      "kin(<part>, [part])",
      "twins(<part>, [part])",
      "up(<part>, [part], 1)",
      "up(<part>, [part], <int>)",
      "ping(<part>, [part])",
      "endless(<part>, [part])",
      "<flag>",
      "<flag> == (<int> == [int])",
  };
  return forms;
}

/// The variables that one side of a comparison may read, each with its type.
using Side = std::vector<std::pair<std::string, std::string>>;

class RuleMaker {
 public:
  explicit RuleMaker(Dice& dice) : dice_(dice) {}

  std::string predicate(const Side& left, const Side& right, int depth) {
    if (dice_.chance(50)) {
      return oriented(left, right, depth);
    }
    return oriented(right, left, depth);
  }

 private:
  std::string oriented(const Side& left, const Side& right, int depth) {
    if (depth == 0 || dice_.chance(35)) {
      const bool are_checks = left[0].second == "check" && right[0].second == "check";
      return '(' +
             fill(are_checks && dice_.chance(30)
                      ? dice_.pick<std::string>(
                            {"<check> in [check].after", "leads(<check>, [check], 3)",
                             "reaches(<check>, [check], after)", "reaches(<check>, <check>, after)",
                             "is_above(<check>, 2)"})
                      : dice_.pick(comparisons()),
                  left, right, 1) +
             ')';
    }

    const std::string first = predicate(left, right, depth - 1);
    switch (dice_.below(11)) {
      case 10:
        return search(left, right, depth);
      case 0:
      case 1:
        return fmt::format("({} && {})", first, predicate(left, right, depth - 1));
      case 2:
      case 3:
      case 4:
        return fmt::format("or({}, {})", first, predicate(left, right, depth - 1));
      case 5:
        return "!" + first;
      case 6: {
        const std::string second = predicate(left, right, depth - 1);
        return fmt::format("({} ? {} : {})", first, second,
                           dice_.chance(40) ? "false" : predicate(left, right, depth - 1));
      }
      default:
        return loop(left, right, depth);
    }
  }

  /// Over all the records of a type, which are compared with one side or with both.
  std::string search(const Side& left, const Side& right, int depth) {
    const std::string variable = fmt::format("v{}", ++variables_);
    const Side own{{variable, dice_.chance(50) ? "need" : "check"}};
    std::string body = predicate(own, left, depth - 1);
    body += dice_.chance(40) ? " && " + predicate(own, right, 0) : "";
    const std::string head = fmt::format("{}: {}", variable, own[0].second);
    return dice_.pick<std::string>({fmt::format("(for any {} ({}))", head, body),
                                    fmt::format("(for all {} (!({})))", head, body),
                                    fmt::format("(count {} ({}) == 2)", head, body)});
  }

  std::string loop(Side left, const Side& right, int depth) {
    const auto [domain, type] = dice_.pick<std::pair<std::string, std::string>>(
        {{"in (<tags>)", "text"},
         {"in (<parts>)", "part"},
         {"in (<steps>)", "int"},
         {"in (<any>)", "any"},
         {"in (<limits>)", "text"},
         {"from 0 to size_of <tags>", "int"},
         {"from min(<int> % 3, 1) to (<int> % 4)", "int"}});
    const std::string variable = fmt::format("v{}", ++variables_);
    const std::string head = fmt::format("for {} {} ", dice_.chance(60) ? "any" : "all", variable);
    const std::string range = fill(domain, left, right, 1);
    left.emplace_back(variable, type);
    return fmt::format("({}{} ({}))", head, range, predicate(left, right, depth - 1));
  }

  std::string fill(const std::string& form, const Side& left, const Side& right, int depth) {
    std::string text;
    for (std::size_t at = 0; at < form.size(); ++at) {
      const std::size_t end = form.find_first_not_of("abcdefghijklmnopqrstuvwxyz", at + 1);
      if ((form[at] == '<' || form[at] == '[') && end != at + 1 && end != std::string::npos) {
        text += value(form.substr(at + 1, end - at - 1), form[at] == '<' ? left : right, depth);
        at = end;
      } else {
        text += form[at];
      }
    }
    return text;
  }

  std::string value(const std::string& type, const Side& side, int depth) {
    for (auto variable = side.rbegin(); variable != side.rend(); ++variable) {
      if (variable->second == type && (variable->first == side[0].first || dice_.chance(85))) {
        return variable->first;
      }
    }
    if (side[0].second == "check" && dice_.chance(50)) {
      static const std::map<std::string, std::string> own{
          {"int", "level"}, {"text", "title"}, {"tags", "tags"}, {"part", "owner"}};
      if (own.contains(type)) {
        return side[0].first + '.' + own.at(type);
      }
    }
    const bool branches_out = depth > 0 && branches().contains(type) && dice_.chance(25);
    return fill(dice_.pick((branches_out ? branches() : leaves()).at(type)), side, side, depth - 1);
  }

  Dice& dice_;
  int variables_ = 0;
};

std::string list_rule(Dice& dice, const std::string& name, const std::string& type) {
  const std::string link = RuleMaker(dice).predicate({{"a", type}}, {{"b", type}}, 2);
  const auto body = dice.pick<std::string>({
      "size_of rs > 1 && for all i from 0 to size_of rs (LINK(rs[i], rs[(i + 1) % size_of rs]))",
      "size_of rs > 1 && LINK(rs[size_of rs - 1], rs[0]) && for all i from 1 to size_of rs "
      "(LINK(rs[i - 1], rs[i]))",
      "for all i from 0 to size_of rs - 1 (LINK(rs[i + 1], rs[i])) && rs[0].level > 0",
      "for all i from 0 to size_of rs - 1 (LINK(rs[i], rs[i + 1]) && rs[i].level != 1)",
      "for all i from 0 to size_of rs (LINK(rs[i], rs[i + 1]))",
      "for all x in rs (for all y in rs (x == y || LINK(x, y)))",
      "size_of rs == 3 && LINK(rs[0], rs[1]) && LINK(rs[0], rs[2]) && rs[1].level <= rs[2].level",
      "for any i from 1 to size_of rs (LINK(rs[0], rs[i])) && rs[rs[0].level].level > 0",
  });

  std::string text =
      fmt::format("function {0}_link (a: {1}, b: {1}) -> boolean {{ {2} }} ", name, type, link);
  text += fmt::format("{} {} (rs: list<{}>) {{ {} }}", dice.chance(50) ? "revrule" : "rule", name,
                      type, body);
  for (std::size_t at = 0; (at = text.find("LINK")) != std::string::npos;) {
    text.replace(at, 4, name + "_link");
  }
  if (dice.chance(40)) {
    text += fmt::format(" rule {0}_pair (a: {1}, b: {1}) {{ {0}_link(b, a) && a.level != 2 }}",
                        name, type);
  }
  return text;
}

std::string any_rule(Dice& dice, const std::string& name, std::size_t max_arity) {
  const auto random_type = [&]() -> std::string { return dice.chance(65) ? "need" : "check"; };
  if (max_arity >= 3 && dice.chance(15)) {
    return list_rule(dice, name, random_type());
  }

  const std::size_t arity = std::min(max_arity, dice.pick<std::size_t>({1, 2, 2, 2, 2, 2, 3}));
  std::vector<Side> sides;
  std::string parameters;
  for (std::size_t i = 0; i < arity; ++i) {
    sides.push_back({{std::string(1, static_cast<char>('a' + i)), random_type()}});
    parameters +=
        fmt::format("{}{}: {}", i == 0 ? "" : ", ", sides[i][0].first, sides[i][0].second);
  }

  RuleMaker maker(dice);
  std::string body = maker.predicate(sides.front(), sides.back(), 3);
  for (std::size_t more = dice.below(2) + (arity == 3 ? 1 : 0); more > 0; --more) {
    body += dice.chance(85) ? " && " : " || ";
    const Side other = dice.pick(sides);
    body += maker.predicate(sides[arity / 2], other, 2);
  }
  const bool is_reversible =
      arity == 2 && sides[0][0].second == sides[1][0].second && dice.chance(30);
  return fmt::format("{} {} ({}) {{ {} }}", is_reversible ? "revrule" : "rule", name, parameters,
                     body);
}

}  // namespace

std::string random_rule(Dice& dice, const std::string& name, std::size_t max_arity) {
  // Endless recursion inside a loop, or for every triple, would only make the naive runs slow.
  // An index past the end of a list makes `kin` endless too.
  const std::string rule = any_rule(dice, name, max_arity);
  const auto has = [&](const char* part) { return rule.find(part) != std::string::npos; };
  const bool is_slow =
      (has("endless") && (has("for a") || has("count ") || has("list<") || has(", c: "))) ||
      (has("kin(") && has("list<"));

  return is_slow ? random_rule(dice, name, max_arity) : rule;
}

void write_random_thesaurus() {
  write_file("words/synonym", "arm: arm_fast ready\nland: touch_down\n");
  write_file("words/antonym", "arm: disarm\nland: größe\n");
}

}  // namespace crosscheck::tests
