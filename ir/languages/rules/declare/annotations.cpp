#include "ir/languages/rules/declare/annotations.h"

#include <algorithm>
#include <map>
#include <set>

#include <fmt/format.h>

#include "ir/base/wording.h"
#include "ir/base/words.h"
#include "ir/core/limits.h"
#include "ir/passes/order_rules.h"

namespace crosscheck::ir::rules {
namespace {

/// One argument of an annotation.
struct Argument {
  const Node& node;
  Rule& rule;
  const Program& program;
  ErrorLog& errors;
};

void set_severity(const Argument& given) {
  const std::optional<Severity> severity = severity_named(given.node.name.text);
  if (!severity) {
    given.errors.add(given.node.span, fmt::format("unknown severity '{}'", given.node.name.text),
                     R"(write "note", "warning" or "error")");
  }
  given.rule.severity = severity.value_or(Severity::note);
}

void set_max_length(const Argument& given) {
  if (given.node.word == 0 || given.node.word > max_variables) {
    given.errors.add(given.node.span, "this length is out of range",
                     fmt::format("give one from 1 to {}", max_variables));
  } else if (std::ranges::none_of(given.rule.signatures, &RuleSignature::takes_list)) {
    given.errors.add(given.node.span, fmt::format("'{}' takes no list", given.rule.name),
                     "remove the annotation");
  }
  given.rule.max_length = given.node.word;
}

void add_once(std::vector<std::string>& names, const std::string& name) {
  if (std::ranges::count(names, name) == 0) {
    names.push_back(name);
  }
}

/// False after an error.
bool require_text(const Argument& given) {
  const bool is_empty = trim(given.node.name.text).empty();
  if (is_empty) {
    given.errors.add(given.node.span, "this string is empty", "fill it in, or remove it");
  }
  return !is_empty;
}

/// `--only` and `--tag` take lists that commas part.
bool require_selectable(const Argument& given) {
  if (given.node.name.text.find(',') != std::string::npos) {
    given.errors.add(given.node.span, "an ID or a tag cannot hold a comma",
                     "give each tag a string of its own");
    return false;
  }
  return require_text(given);
}

void set_id(const Argument& given) {
  const std::string& id = given.node.name.text;
  if (!require_selectable(given)) {
    return;
  }
  const std::vector<Rule>& rules = given.program.rules;
  const auto other = std::ranges::find_if(rules, [&](const Rule& rule) {
    return &rule != &given.rule && (rule.id == id || rule.name == id);
  });
  if (other != rules.end() || is_built_in(id)) {
    given.errors.add(given.node.span,
                     fmt::format("'{}' already stands for the rule '{}'", id,
                                 other != rules.end() ? other->name : id),
                     "give each rule an ID of its own");
  } else {
    given.rule.id = id;
  }
}

void set_classification(const Argument& given) {
  if (require_text(given)) {
    given.rule.classification = given.node.name.text;
  }
}

void add_tag(const Argument& given) {
  if (require_selectable(given)) {
    add_once(given.rule.tags, given.node.name.text);
  }
}

/// The parser has taken the message apart, if its string stands alone.
void check_message(const Argument& given) {
  const std::string_view written = given.program.text_of(given.node.span);
  if (written.starts_with('(') || written.starts_with('{')) {
    given.errors.add(given.node.span, "a message is just a string",
                     "remove the brackets around it");
  }
}

void add_dependency(const Argument& given) {
  const std::string& name = given.node.name.text;
  if (given.program.find_rule(name) || is_built_in(name)) {
    add_once(given.rule.depends_on, name);
    return;
  }
  std::vector<std::string> known{dangling_link_rule, duplicate_id_rule};
  for (const Rule& rule : given.program.rules) {
    known.push_back(rule.name);
  }
  given.errors.add(given.node.span, fmt::format("there is no rule '{}'", name),
                   suggest(name, known, "the rules are", ""));
}

struct Annotation {
  NodeKind kind;  // of its arguments
  bool takes_many;
  const char* example;
  void (*apply)(const Argument&);
};

const std::map<std::string, Annotation>& annotations() {
  static const std::map<std::string, Annotation> table{
      {"severity", {NodeKind::string, false, R"("error")", set_severity}},
      {"message", {NodeKind::string, false, R"("{a} blocks {b}")", check_message}},
      {"id", {NodeKind::string, false, R"("R-12")", set_id}},
      {"classification", {NodeKind::string, false, R"("safety")", set_classification}},
      {"tags", {NodeKind::string, true, R"("one", "another")", add_tag}},
      {"max_length", {NodeKind::integer, false, "6", set_max_length}},
      {"depends_on", {NodeKind::variable, true, "other_rule", add_dependency}},
  };
  return table;
}

/// Null after an error.
const Annotation* recognise(const AnnotationSyntax& written, ErrorLog& errors) {
  const auto& [name, span] = written.name;
  const auto found = annotations().find(name);
  if (found == annotations().end()) {
    errors.add(span, fmt::format("unknown annotation '{}'", name),
               suggest(name, names_in(annotations()), "the annotations are", ""));
    return nullptr;
  }

  const Annotation& known = found->second;
  for (const Node& argument : written.arguments) {
    if (argument.kind != known.kind ||
        (!known.takes_many && &argument != written.arguments.data())) {
      errors.add(argument.span, fmt::format("'@{}' does not take this", name),
                 fmt::format("write it like '@{}({})'", name, known.example));
      return nullptr;
    }
  }
  return &known;
}

/// Lines are joined, and an empty one parts two paragraphs.
std::string as_paragraphs(std::string lines) {
  for (std::size_t at = 0; (at = lines.find('\n', at)) != std::string::npos; ++at) {
    const std::size_t breaks = std::min(lines.find_first_not_of('\n', at), lines.size()) - at;
    lines.replace(at, breaks, breaks == 1 ? " " : "\n");
  }
  return std::string(trim(lines));
}

}  // namespace

void annotate_rules(std::span<const FunctionSyntax> functions, Program& program, ErrorLog& errors) {
  // Each definition of a rule has its own message, and shares the rest with the others.
  std::set<std::pair<const void*, std::string>> stated;
  for (const FunctionSyntax& function : functions) {
    const std::optional<std::size_t> index = program.find_rule(function.name.text);
    if (!index || function.kind == FunctionKind::function) {
      continue;
    }

    Rule& rule = program.rules[*index];
    rule.description =
        rule.description.empty() ? as_paragraphs(function.description) : rule.description;
    for (const AnnotationSyntax& written : function.annotations) {
      const Annotation* known = recognise(written, errors);
      if (known == nullptr) {
        continue;
      }
      const auto& [name, span] = written.name;
      const void* owner = name == "message" ? static_cast<const void*>(&function) : &rule;
      if (!known->takes_many && !stated.emplace(owner, name).second) {
        errors.add(span, fmt::format("'{}' has '@{}' twice", rule.name, name),
                   "remove one of the two");
      }
      for (const Node& argument : written.arguments) {
        known->apply({argument, rule, program, errors});
      }
    }
  }
  order_rules(program, errors);
}

}  // namespace crosscheck::ir::rules
