#include "ir/machines/definitions.h"

#include <algorithm>
#include <filesystem>

#include <fmt/core.h>

namespace crosscheck::ir::machines {
namespace {

/// A file's name, or a name and its parameters before "==".
bool starts_entry(std::span<const Token> tokens) {
  if (tokens[0].kind == Token::Kind::string) {
    return true;
  }
  const auto other = std::ranges::find_if(tokens.subspan(1), [](const Token& token) {
    return token.kind != Token::Kind::word && !token.is("(") && !token.is(",") && !token.is(")");
  });
  return other != tokens.end() && other->is("==");
}

bool is_built_in_file(const std::string& name) {
  return name.starts_with("Library") || name == "CHOOSE.def" || name == "SORT.def";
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
                                                "FREETYPES"};
  return token.kind == Token::Kind::word && words.contains(token.text);
}

std::vector<Token> DefinitionReader::read(std::uint32_t source) {
  sources_.insert(source);
  const std::vector<Token>& all =
      tokens_.emplace_back(tokenize(draft_.program.sources[source].text, source, draft_.errors));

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
  if (is_built_in_file(std::filesystem::path(name.text).filename())) {
    return;
  }
  const std::uint32_t source = draft_.open(draft_.beside(name.span, name.text), name.span);
  if (sources_.contains(source)) {
    return;
  }
  if (const std::vector<Token> rest = read(source); rest.size() > 1) {
    draft_.errors.abandon(rest[0].span, "a file of definitions holds only a DEFINITIONS clause",
                          "");
  }
}

void DefinitionReader::read_definition(std::span<const Token> tokens) {
  Parser parser(tokens, definitions, draft_.errors);
  Definition definition{parser.name()};
  if (parser.accept("(")) {
    definition.parameters = parser.names();
    parser.expect(")");
  }
  parser.expect("==");
  definition.body =
      tokens.subspan(definition.parameters.empty() ? 2 : 2 * definition.parameters.size() + 3);

  const auto [entry, is_new] = definitions.try_emplace(definition.name.text, definition);
  if (!is_new) {
    draft_.errors.abandon(definition.name.span,
                          fmt::format("'{}' is already defined at {}", definition.name.text,
                                      draft_.errors.place_of(entry->second.name.span)),
                          "rename or remove one of the two");
  }
}

}  // namespace crosscheck::ir::machines
