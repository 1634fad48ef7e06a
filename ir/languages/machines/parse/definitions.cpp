#include "ir/languages/machines/parse/definitions.h"

#include <algorithm>
#include <array>
#include <filesystem>

#include <fmt/core.h>

#include "ir/core/limits.h"

namespace crosscheck::ir::machines {
namespace {

/// A file's name, or a name and its parameters before "==".
bool starts_entry(std::span<const Token> tokens) {
  if (tokens[0].kind == Token::Kind::string) {
    return true;
  }
  const auto other = std::ranges::find_if(tokens.subspan(1), [](const Token& token) {
    return !token.is_name() && !token.is("(") && !token.is(",") && !token.is(")");
  });
  return other != tokens.end() && other->is("==");
}

/// All else in ProB's libraries is a function. The name is spelled as it is there.
constexpr const char* xml_library =
    "DEFINITIONS XML_ELement_Type == struct(attributes : STRING +-> STRING, element : STRING,\n"
    "  meta : STRING +-> STRING, pId : NATURAL, recId : NATURAL1)";

bool is_built_in_file(const std::string& name) {
  return name.starts_with("Library") || name == "CHOOSE.def" || name == "SORT.def";
}

/// What closes the bracket or block that the token opens; empty if it opens none.
std::string_view closer_of(const Token& token) {
  static const std::map<std::string_view, std::string_view> brackets{
      {"(", ")"}, {"[", "]"}, {"{", "}"}};
  static const std::set<std::string_view> blocks{
      "ANY", "ASSERT", "BEGIN", "CASE",      "CHOICE",      "DEFINE", "EITHER", "FOR",
      "IF",  "LET",    "PRE",   "RULE_FAIL", "RULE_FORALL", "SELECT", "VAR",    "WHILE"};
  if (token.kind == Token::Kind::symbol && brackets.contains(token.text)) {
    return brackets.at(token.text);
  }
  return token.kind == Token::Kind::word && blocks.contains(token.text) ? "END" : "";
}

/// A body is parsed only where it is used, since machines hold definitions for ProB's other tools.
/// This much keeps an unused one from swallowing what was meant to follow it.
void skip_body(Parser& parser) {
  if (parser.at_end()) {
    parser.fail_expected("the body of the definition");
  }
  std::vector<std::string_view> open;
  while (!parser.at_end() || !open.empty()) {
    const Token& token = parser.peek();
    if (!open.empty() && parser.accept(open.back())) {
      open.pop_back();
      continue;
    }
    if (open.empty() && token.is("INVARIANT")) {
      parser.refuse(token);
    }
    constexpr std::array strays{")", "]", "}", "END", "==", "RULE", "COMPUTATION", "FUNCTION"};
    if (parser.at_end() ||
        std::ranges::any_of(strays, [&](const char* stray) { return token.is(stray); })) {
      parser.fail_expected(open.empty() ? "the end of the definition"
                                        : fmt::format("'{}'", open.back()));
    }
    if (const std::string_view closer = closer_of(parser.take()); !closer.empty()) {
      open.push_back(closer);
    }
  }
}

}  // namespace

bool is_clause(const Token& token) {
  static const std::set<std::string_view> words{"REFERENCES",
                                                "SETS",
                                                "CONSTANTS",
                                                "ABSTRACT_CONSTANTS",
                                                "CONCRETE_CONSTANTS",
                                                "PROPERTIES",
                                                "OPERATIONS",
                                                "DEFINITIONS",
                                                "ABSTRACT_VARIABLES",
                                                "CONCRETE_VARIABLES",
                                                "VARIABLES",
                                                "ASSERTIONS",
                                                "INITIALISATION",
                                                "INITIALIZATION",
                                                "CONSTRAINTS",
                                                "SEES",
                                                "INCLUDES",
                                                "EXTENDS",
                                                "USES",
                                                "PROMOTES",
                                                "FREETYPES",
                                                "IMPORTS",
                                                "VALUES",
                                                "LOCAL_OPERATIONS",
                                                "EXPRESSIONS",
                                                "PREDICATES"};
  return token.kind == Token::Kind::word && words.contains(token.text);
}

std::vector<Token> DefinitionReader::read(std::uint32_t source) {
  sources_.insert(source);
  const std::vector<Token>& all = tokens_.emplace_back(
      tokenize(compilation_.program.sources[source].text, source, compilation_.errors));

  // A machine's last word is its END.
  const bool is_machine = !all[0].is("DEFINITIONS") && all.size() > 1;
  const auto last = all.end() - (is_machine ? 2 : 1);
  std::vector<Token> rest;
  for (auto token = all.begin(); token != all.end();) {
    if (token < last && token->is("DEFINITIONS")) {
      const auto end = std::find_if(token + 1, last, is_clause);
      read_clause({token + 1, end + 1});
      token = end;
    } else {
      rest.push_back(*token++);
    }
  }

  // ProB's libraries give their functions a dummy body, and declare them like this.
  std::erase_if(definitions, [&](const auto& entry) {
    return definitions.contains("EXTERNAL_FUNCTION_" + entry.first) ||
           definitions.contains("EXTERNAL_PREDICATE_" + entry.first);
  });
  return rest;
}

/// The last token follows the clause.
void DefinitionReader::read_clause(std::span<const Token> tokens) {
  for (std::size_t begin = 0, end = 0; end < tokens.size(); ++end) {
    const bool is_last = end + 1 == tokens.size();
    if (!is_last && !(tokens[end].is(";") &&
                      (end + 2 == tokens.size() || starts_entry(tokens.subspan(end + 1))))) {
      continue;
    }
    if (end == begin + 1 && tokens[begin].kind == Token::Kind::string) {
      read_file(tokens[begin]);
    } else if (end > begin) {
      read_definition(tokens.subspan(begin, end + 1 - begin));
    }
    begin = end + 1;
  }
}

void DefinitionReader::read_file(const Token& name) {
  const std::filesystem::path path = compilation_.beside(name.span, name.text);
  if (is_built_in_file(path.filename()) &&
      !(path.extension() == ".def" && compilation_.can_open(path))) {
    if (path.filename() == "LibraryXML.def" && !definitions.contains("XML_ELement_Type")) {
      read(compilation_.add_source({"<LibraryXML.def>", xml_library, true}));
    }
    return;
  }
  if (tokens_.size() > max_nesting) {
    compilation_.errors.abandon(name.span, "this machine has too many files of definitions", "");
  }
  const std::uint32_t source = compilation_.open(path, name.span);
  if (sources_.contains(source)) {
    return;
  }
  if (const std::vector<Token> rest = read(source); rest.size() > 1) {
    compilation_.errors.abandon(rest[0].span,
                                "a file of definitions holds only a DEFINITIONS clause", "");
  }
}

void DefinitionReader::read_definition(std::span<const Token> tokens) {
  Parser parser(tokens, definitions, compilation_.errors);
  Definition definition{parser.name()};
  if (parser.accept("(")) {
    definition.parameters = parser.names();
    parser.expect(")");
  }
  for (std::set<std::string> seen; const Name& parameter : definition.parameters) {
    if (!seen.insert(parameter.text).second) {
      refuse_repeated(compilation_.errors, parameter);
    }
  }
  parser.expect("==");
  skip_body(parser);
  definition.body =
      tokens.subspan(definition.parameters.empty() ? 2 : 2 * definition.parameters.size() + 3);

  const auto [entry, is_new] = definitions.try_emplace(definition.name.text, definition);
  if (!is_new && !compilation_.program.sources[entry->second.name.span.source].is_built_in) {
    refuse_redefined(compilation_.errors, definition.name, entry->second.name.span);
  }
  entry->second = definition;
}

}  // namespace crosscheck::ir::machines
