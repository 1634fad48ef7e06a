#include "ir/languages/machines/check/operators.h"

#include <cctype>
#include <set>

namespace crosscheck::ir::machines {
namespace {

Operator built_in(const char* signature, Builtin which) {
  return {signature, Op::builtin, which};
}

void add_all(std::map<std::string, Operator>& table, const char* signature,
             std::initializer_list<const char*> names) {
  for (const char* name : names) {
    table.emplace(name, Operator{signature});
  }
}

std::map<std::string, Operator> direct_operators() {
  using enum Builtin;
  return {
      {"not", {"PP", Op::logical_not}},
      {"<=>", {"PPP", Op::equal}},
      {"=", {"aaP", Op::equal}},
      {"/=", {"aaP", Op::not_equal}},
      {"<", {"nnP", Op::less}},
      {"<=", {"nnP", Op::less_equal}},
      {"+", {"nnn", Op::add}},
      {" minus", {"nnn", Op::subtract}},
      {" times", {"nnn", Op::multiply}},
      {"/", {"nnn", Op::divide}},
      {"neg", {"nn", Op::negate}},
      {"real", {"IR", Op::to_float}},
      {"mod", built_in("III", modulo)},
      {"**", built_in("III", power)},
      {"floor", built_in("RI", floor)},
      {"RSQRT", built_in("RR", square_root)},

      {"|->", built_in("ab(ab)", tuple)},
      {"card", {"{a}I", Op::size}},
      {"\\/", {"{a}{a}{a}", Op::merge}},
      {" product", built_in("{a}{b}{(ab)}", product)},
      {"..", built_in("II{I}", interval)},
      {"union", built_in("{{a}}{a}", unite_all)},
      {"inter", built_in("{{a}}{a}", intersect_all)},
      {"min", built_in("{n}n", least)},
      {"max", built_in("{n}n", greatest)},
      {"CHOOSE", built_in("{a}a", least)},
      {"MU", built_in("{a}a", only)},
      {"MU_WD", built_in("{a}a", only)},

      {"dom", built_in("{(ab)}{a}", domain)},
      {"ran", built_in("{(ab)}{b}", range)},
      {"~", built_in("{(ab)}{(ba)}", inverse)},
      {"compose", built_in("{(ab)}{(bc)}{(ac)}", compose)},
      {"<+", built_in("{(ab)}{(ab)}{(ab)}", override_with)},
      {"closure1", built_in("{(aa)}{(aa)}", closure)},
      {"fnc", built_in("{(ab)}{(a{b})}", group)},

      {" append", {"SSS", Op::merge}},
      {"STRING_APPEND", {"SSS", Op::merge}},
      {"STRING_LENGTH", {"SI", Op::size}},
      {"STRING_TO_LOWER", {"SS", Op::lower}},
      {"TO_STRING", built_in("aS", to_text)},
      {"STRING_TO_INT", built_in("SI", to_integer)},
      {"STRING_TO_REAL", built_in("SR", to_real)},
      {"STRING_IS_INT", built_in("SP", is_integer)},
      {"STRING_IS_NUMBER", built_in("SP", is_number)},
      {"STRING_SPLIT", built_in("SS[S]", split)},
      {"STRING_REPLACE", built_in("SSSS", replace_text)},
      {"REGEX_MATCH", built_in("SSP", full_match)},
      {"REGEX_SEARCH_STR", built_in("SSS", first_match)},
  };
}

std::map<std::string, Operator> all_operators() {
  std::map<std::string, Operator> table = direct_operators();
  add_all(table, "P", {"btrue", "bfalse"});
  add_all(table, "B", {"TRUE", "FALSE"});
  add_all(table, "I", {"MAXINT", "MININT"});
  add_all(table, "PB", {"bool"});
  add_all(table, "PPP", {"=>"});
  add_all(table, "nnP", {">", ">="});
  add_all(table, "II", {"succ", "pred"});
  add_all(table, "RR", {"RABS"});
  add_all(table, "RI", {"ceiling"});
  add_all(table, "a{a}P", {":", "/:"});
  add_all(table, "{a}{a}P", {"<:", "<<:", "/<:", "/<<:"});
  add_all(table, "{a}{a}{a}", {"/\\", "\\"});
  add_all(table, "{(ab)}ab", {" apply"});
  add_all(table, "{(ab)}{a}{b}", {"image"});
  add_all(table, "{a}{(ab)}{(ab)}", {"<|", "<<|"});
  add_all(table, "{(ab)}{b}{(ab)}", {"|>", "|>>"});
  add_all(table, "(ab)a", {"prj1"});
  add_all(table, "(ab)b", {"prj2"});
  add_all(table, "{a}Sa", {"TYPED_STRING_TO_ENUM"});

  add_all(table, "{a}[a]", {"SORT"});
  add_all(table, "[a]I", {"size"});
  add_all(table, "[a]a", {"first", "last"});
  add_all(table, "[a][a]", {"front", "tail", "rev"});
  add_all(table, "[a][a][a]", {" concatenate"});
  add_all(table, "[[a]][a]", {"conc"});
  add_all(table, "a[a][a]", {"->"});
  add_all(table, "[a]a[a]", {"<-"});
  add_all(table, "[a]I[a]", {"/|\\", "\\|/"});

  add_all(table, "{B}", {"BOOL"});
  add_all(table, "{S}", {"STRING"});
  add_all(table, "{R}", {"REAL"});
  add_all(table, "{I}", {"INTEGER", "NATURAL", "NATURAL1", "INT", "NAT", "NAT1"});
  add_all(table, "{a}{{a}}", {"POW", "POW1", "FIN", "FIN1"});
  add_all(table, "{a}{[a]}", {"seq", "seq1", "iseq", "iseq1"});
  add_all(
      table, "{a}{b}{{(ab)}}",
      {"<->", "<<->", "<->>", "<<->>", "+->", "-->", ">+>", ">->", "+->>", "-->>", ">+>>", ">->>"});

  add_all(table, "SSa", {"READ_XML"});
  add_all(table, "SBB{a}", {"READ_CSV"});
  add_all(table, "SBB[a]", {"READ_CSV_SEQUENCE"});
  add_all(table, "S[{(SS)}]", {"READ_CSV_STRINGS"});
  return table;
}

}  // namespace

const std::map<std::string, Operator>& operators() {
  static const std::map<std::string, Operator> table = all_operators();
  return table;
}

bool is_operator_name(const std::string& name) {
  return operators().contains(name) && std::isalpha(static_cast<unsigned char>(name[0])) != 0 &&
         name != "neg" && name != "image" && name != "compose" && name != "mod";
}

bool asks_about_rule(const std::string& op) {
  static const std::set<std::string> names{"SUCCEEDED_RULE",   "SUCCEEDED_RULE_ERROR_TYPE",
                                           "FAILED_RULE",      "FAILED_RULE_ERROR_TYPE",
                                           "NOT_CHECKED_RULE", "FAILED_RULE_ALL_ERROR_TYPES",
                                           "DISABLED_RULE",    "GET_RULE_COUNTEREXAMPLES"};
  return names.contains(op);
}

bool is_left_out(const std::string& name) {
  static const std::set<std::string> names{"closure",
                                           "iterate",
                                           "rel",
                                           "perm",
                                           "tree",
                                           "btree",
                                           "FLOAT",
                                           "FORCE",
                                           "RPI",
                                           "RSIN",
                                           "RCOS",
                                           "RPOW",
                                           "RADD",
                                           "RSUB",
                                           "RMUL",
                                           "RDIV",
                                           "printf",
                                           "ABS",
                                           "FORMAT_TO_STRING",
                                           "INT_TO_STRING"};
  return names.contains(name) || name.starts_with("STRING_") || name.starts_with("REGEX_") ||
         name.starts_with("READ_") || name.starts_with("WRITE_");
}

}  // namespace crosscheck::ir::machines
