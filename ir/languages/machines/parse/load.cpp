#include "ir/languages/machines/parse/load.h"

#include <algorithm>
#include <filesystem>
#include <map>
#include <utility>

#include <fmt/core.h>

#include "ir/core/limits.h"
#include "ir/languages/machines/parse/definitions.h"

namespace crosscheck::ir::machines {
namespace {

void move_conjuncts(Node node, std::vector<Node>& conjuncts) {
  if (!node.is("&")) {
    conjuncts.push_back(std::move(node));
    return;
  }
  for (Node& child : node.children) {
    move_conjuncts(std::move(child), conjuncts);
  }
}

/// Between machines of constants, each way to include another does no more than REFERENCES.
bool starts_references(const Token& token, bool has_rules) {
  return token.is("REFERENCES") ||
         (!has_rules && (token.is("SEES") || token.is("EXTENDS") || token.is("INCLUDES")));
}

class MachineParser {
 public:
  MachineParser(Parser& parser, Machine& machine) : in_(parser), machine_(machine) {}

  void parse() {
    has_rules_ = in_.accept("RULES_MACHINE");
    if (!has_rules_ && !in_.accept("MACHINE")) {
      in_.fail_expected("'RULES_MACHINE'");
    }
    machine_.name = in_.name();
    if (in_.peek().is("(")) {
      in_.errors.abandon(in_.peek().span, "a machine's parameters are not supported",
                         "make them constants");
    }
    for (std::set<std::string> seen; !in_.accept("END");) {
      require_first(seen);
      clause();
    }
    if (!in_.at_end()) {
      in_.fail_expected("the end of the file");
    }
  }

 private:
  void require_first(std::set<std::string>& seen) const {
    if (!seen.insert(in_.peek().text).second) {
      in_.errors.abandon(in_.peek().span, fmt::format("{} is given twice", in_.peek().text), "");
    }
  }

  void clause() {
    if (!has_rules_ && in_.peek().is("OPERATIONS")) {
      in_.errors.abandon(in_.peek().span, "a MACHINE may hold only sets and constants",
                         "put rules into a RULES_MACHINE");
    }
    if (starts_references(in_.peek(), has_rules_)) {
      in_.take();
      in_.names();  // the loader has followed them
    } else if (in_.accept("CONSTANTS") || in_.accept("ABSTRACT_CONSTANTS") ||
               in_.accept("CONCRETE_CONSTANTS")) {
      declare(machine_.constants);
    } else if (in_.accept("PROPERTIES")) {
      move_conjuncts(parse_formula(in_), machine_.properties);
    } else if (in_.peek().is("SETS") || in_.peek().is("OPERATIONS")) {
      const bool has_sets = in_.take().is("SETS");
      do {
        has_sets ? enumeration() : operation();
      } while (in_.accept(";"));
    } else if (is_clause(in_.peek()) || in_.peek().is("INVARIANT")) {
      in_.refuse(in_.peek());
    } else {
      in_.fail_expected(machine_.operations.empty() ? "a clause or 'END'"
                                                    : "';', a clause or 'END'");
    }
  }

  void declare(std::vector<Name>& names) {
    do {
      names.push_back(in_.global_name());
    } while (in_.accept(","));
  }

  void enumeration() {
    Enumeration& set = machine_.sets.emplace_back(Enumeration{in_.global_name()});
    if (!in_.accept("=")) {
      in_.errors.abandon(set.name.span,
                         fmt::format("the deferred set '{}' is not supported", set.name.text),
                         "list its elements");
    }
    in_.expect("{");
    declare(set.elements);
    in_.expect("}");
  }

  void operation() {
    Operation& made = machine_.operations.emplace_back();
    made.machine = &machine_;
    const Span start = in_.peek().span;
    if (in_.accept("FUNCTION")) {
      function_head(made);
    } else if (in_.peek().is("RULE") || in_.peek().is("COMPUTATION")) {
      made.kind = in_.take().is("RULE") ? Operation::Kind::rule : Operation::Kind::computation;
      made.name = in_.name();
    } else {
      in_.fail_expected("'RULE', 'COMPUTATION' or 'FUNCTION'");
    }

    const Parser::Scope inputs(in_, made.inputs);
    const Parser::Scope outputs(in_, made.outputs);
    for (std::set<std::string> seen; !in_.accept("BODY");) {
      require_first(seen);
      if (!common_header(made) && !own_header(made)) {
        in_.fail_expected("'BODY', or a clause that this kind of operation has");
      }
    }
    made.body = parse_substitution(in_);
    made.extent = start.through(in_.peek().span);
    in_.expect("END");
  }

  void function_head(Operation& made) {
    made.kind = Operation::Kind::function;
    made.outputs = in_.names();
    in_.expect("<--");
    made.name = in_.name();
    if (in_.accept("(")) {
      made.inputs = in_.names();
      in_.expect(")");
    }
  }

  std::string label() {
    return in_.peek().kind == Token::Kind::string ? in_.take().text : in_.name().text;
  }

  bool common_header(Operation& made) {
    if (in_.accept("DEPENDS_ON_RULE")) {
      made.rules_needed = in_.names();
    } else if (in_.accept("DEPENDS_ON_COMPUTATION")) {
      made.computations_needed = in_.names();
    } else if (in_.accept("REPLACES")) {
      made.replaces = in_.name();
    } else if (in_.accept("TAGS")) {
      do {
        made.tags.push_back(label());
      } while (in_.accept(","));
    } else {
      return false;
    }
    return true;
  }

  bool own_header(Operation& made) {
    const bool is_function = made.kind == Operation::Kind::function;
    if (is_function && in_.accept("PRECONDITION")) {
      made.precondition = parse_formula(in_);
    } else if (made.kind != Operation::Kind::rule && in_.accept("POSTCONDITION")) {
      made.postcondition = parse_formula(in_);
    } else if (!is_function && in_.accept("ACTIVATION")) {
      made.activation = parse_formula(in_);
    } else if (made.kind == Operation::Kind::rule && in_.accept("CLASSIFICATION")) {
      made.classification = label();
    } else if (made.kind == Operation::Kind::rule && in_.accept("RULEID")) {
      made.id = label();
    } else if (made.kind == Operation::Kind::rule && in_.accept("ERROR_TYPES")) {
      const Span span = in_.peek().span;
      made.error_types = in_.integer();
      if (made.error_types == 0) {
        in_.errors.abandon(span, "a rule has at least one error type", "");
      }
    } else {
      return false;
    }
    return true;
  }

  Parser& in_;
  Machine& machine_;
  bool has_rules_ = false;
};

class Loader {
 public:
  explicit Loader(rules::Compilation& compilation) : compilation_(compilation) {}

  const Machine& load(std::uint32_t source) {
    if (const auto known = loaded_.find(source); known != loaded_.end()) {
      return *known->second;
    }
    Machine& machine = *(loaded_[source] = &machines.emplace_back());
    DefinitionReader& reader = readers_.try_emplace(&machine, compilation_).first->second;
    const std::vector<Token> tokens = reader.read(source);
    const bool has_goal = reader.definitions.contains("GOAL");
    const std::string stem =
        std::filesystem::path(compilation_.program.sources[source].path).stem();

    // It inherits the definitions of those that it refers to, but its own come first.
    path_.push_back(stem);
    machine.visible.insert(&machine);
    for (const Name& reference : references_in(tokens)) {
      const Machine& other = follow(reference);
      const Definitions& inherited = readers_.at(&other).definitions;
      machine.visible.insert(other.visible.begin(), other.visible.end());
      reader.definitions.insert(inherited.begin(), inherited.end());
    }
    path_.pop_back();

    Parser parser(tokens, reader.definitions, compilation_.errors);
    MachineParser(parser, machine).parse();
    if (machine.name.text != stem) {
      compilation_.errors.abandon(
          machine.name.span,
          fmt::format("the machine '{}' is named unlike its file", machine.name.text),
          fmt::format("call it '{}', or rename the file", stem));
    }
    if (has_goal) {
      machine.goal = parse_goal(reader.definitions);
    }
    return machine;
  }

  std::deque<Machine> machines;

 private:
  std::vector<Name> references_in(std::span<const Token> tokens) const {
    const Definitions none;
    std::vector<Name> all;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
      if (starts_references(tokens[i], !tokens[0].is("MACHINE"))) {
        const std::vector<Name> more =
            Parser(tokens.subspan(i + 1), none, compilation_.errors).names();
        all.insert(all.end(), more.begin(), more.end());
      }
    }
    return all;
  }

  Node parse_goal(const Definitions& definitions) const {
    Parser parser(definitions.at("GOAL").body, definitions, compilation_.errors);
    Node goal = parse_formula(parser);
    if (!parser.at_end()) {
      parser.fail_expected("the end of the definition");
    }
    return goal;
  }

  const Machine& follow(const Name& reference) {
    if (const auto first = std::ranges::find(path_, reference.text); first != path_.end()) {
      std::string cycle;
      std::for_each(first, path_.end(), [&](const std::string& name) { cycle += name + " -> "; });
      compilation_.errors.abandon(
          reference.span, "these machines refer to each other in a cycle: " + cycle + *first,
          "move what they share into a machine of its own");
    }
    if (path_.size() == max_nesting) {
      compilation_.errors.abandon(reference.span, "this chain of references is too long", "");
    }

    // One that the project names itself may lie in any folder.
    const Program& program = compilation_.program;
    for (std::uint32_t i = 0; i < program.named_sources; ++i) {
      if (std::filesystem::path(program.sources[i].path).filename() == reference.text + ".rmch") {
        return load(i);
      }
    }
    const std::string path = compilation_.beside(reference.span, reference.text);
    const bool is_plain =
        !compilation_.can_open(path + ".rmch") && compilation_.can_open(path + ".mch");
    return load(compilation_.open(path + (is_plain ? ".mch" : ".rmch"), reference.span));
  }

  rules::Compilation& compilation_;
  std::map<std::uint32_t, Machine*> loaded_;
  std::map<const Machine*, DefinitionReader> readers_;
  std::vector<std::string> path_;
};

}  // namespace

std::deque<Machine> load_machines(rules::Compilation& compilation,
                                  std::span<const std::uint32_t> sources) {
  Loader loader(compilation);
  for (const std::uint32_t source : sources) {
    loader.load(source);
  }
  return std::move(loader.machines);
}

Node parse_given_value(rules::Compilation& compilation, const std::string& constant,
                       const std::string& value, bool is_name) {
  const std::uint32_t source = compilation.add_source({"<value of " + constant + '>', value, true});
  const bool is_number = !value.empty() &&
                         value.find_first_not_of("-.0123456789") == std::string::npos &&
                         std::ranges::count(value, '.') < 2;
  if (!is_name && !is_number && value != "TRUE" && value != "FALSE" &&
      value.find_first_of("\"{[(") != 0 && !value.starts_with("rec(")) {
    return {"string", {source, 0, static_cast<std::uint32_t>(value.size())}, value};
  }

  const std::vector<Token> tokens = tokenize(value, source, compilation.errors);
  const Definitions none;
  Parser parser(tokens, none, compilation.errors);
  Node node = parse_formula(parser);
  if (!parser.at_end()) {
    parser.fail_expected("the end of the value");
  }
  return node;
}

}  // namespace crosscheck::ir::machines
