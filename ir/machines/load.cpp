#include "ir/machines/load.h"

#include <algorithm>
#include <filesystem>
#include <map>
#include <utility>

#include <fmt/core.h>

#include "ir/limits.h"
#include "ir/machines/definitions.h"

namespace crosscheck::ir::machines {
namespace {

void append(std::vector<Name>& names, const std::vector<Name>& more) {
  names.insert(names.end(), more.begin(), more.end());
}

void add_conjuncts(Node node, std::vector<Node>& conjuncts) {
  if (!node.is("&")) {
    conjuncts.push_back(std::move(node));
    return;
  }
  for (Node& child : node.children) {
    add_conjuncts(std::move(child), conjuncts);
  }
}

class MachineParser {
 public:
  MachineParser(Parser& parser, Machine& machine) : in_(parser), machine_(machine) {}

  void parse() {
    const bool has_rules = in_.accept("RULES_MACHINE");
    if (!has_rules && !in_.accept("MACHINE")) {
      in_.fail_expected("'RULES_MACHINE'");
    }
    machine_.name = in_.name();
    while (!in_.accept("END")) {
      if (!has_rules && in_.peek().is("OPERATIONS")) {
        in_.errors.abandon(in_.peek().span, "a MACHINE may hold only sets and constants",
                           "put rules into a RULES_MACHINE");
      }
      clause();
    }
    if (!in_.at_end()) {
      in_.fail_expected("the end of the file");
    }
  }

 private:
  void clause() {
    if (in_.accept("REFERENCES")) {
      append(machine_.references, in_.names());
    } else if (in_.accept("CONSTANTS") || in_.accept("ABSTRACT_CONSTANTS") ||
               in_.accept("CONCRETE_CONSTANTS")) {
      append(machine_.constants, in_.names());
    } else if (in_.accept("PROPERTIES")) {
      add_conjuncts(parse_formula(in_), machine_.properties);
    } else if (in_.peek().is("SETS") || in_.peek().is("OPERATIONS")) {
      const bool has_sets = in_.take().is("SETS");
      do {
        has_sets ? enumeration() : operation();
      } while (in_.accept(";"));
    } else if (is_clause(in_.peek()) || in_.peek().is("INVARIANT")) {
      in_.refuse(in_.peek());
    } else {
      in_.fail_expected("a clause or 'END'");
    }
  }

  void enumeration() {
    Enumeration& set = machine_.sets.emplace_back(Enumeration{in_.name()});
    if (!in_.accept("=")) {
      in_.errors.abandon(set.name.span,
                         fmt::format("the deferred set '{}' is not supported", set.name.text),
                         "list its elements");
    }
    in_.expect("{");
    set.elements = in_.names();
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

    std::set<std::string> seen;
    while (!in_.accept("BODY")) {
      if (!seen.insert(in_.peek().text).second) {
        in_.errors.abandon(in_.peek().span, fmt::format("{} is given twice", in_.peek().text), "");
      }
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
    return in_.peek().kind == Token::Kind::string || in_.peek().kind == Token::Kind::integer
               ? in_.take().text
               : in_.name().text;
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
    } else if (is_function && in_.accept("POSTCONDITION")) {
      made.postcondition = parse_formula(in_);
    } else if (!is_function && in_.accept("ACTIVATION")) {
      made.activation = parse_formula(in_);
    } else if (!is_function && in_.accept("CLASSIFICATION")) {
      made.classification = label();
    } else if (made.kind == Operation::Kind::rule && in_.accept("RULEID")) {
      made.id = label();
    } else if (made.kind == Operation::Kind::rule && in_.accept("ERROR_TYPES")) {
      made.error_types = in_.integer();
    } else {
      return false;
    }
    return true;
  }

  Parser& in_;
  Machine& machine_;
};

class Loader {
 public:
  explicit Loader(rules::Draft& draft) : draft_(draft) {}

  const Machine& load(std::uint32_t source) {
    if (const auto known = loaded_.find(source); known != loaded_.end()) {
      return *known->second;
    }
    Machine& machine = *(loaded_[source] = &machines.emplace_back());
    DefinitionReader reader(draft_);
    const std::vector<Token> tokens = reader.read(source);
    Parser parser(tokens, reader.definitions, draft_.errors);
    MachineParser(parser, machine).parse();

    const std::string stem = std::filesystem::path(draft_.program.sources[source].path).stem();
    if (machine.name.text != stem) {
      draft_.errors.abandon(
          machine.name.span,
          fmt::format("the machine '{}' is named unlike its file", machine.name.text),
          fmt::format("call it '{}', or rename the file", stem));
    }

    path_.push_back(machine.name.text);
    machine.visible.insert(&machine);
    for (const Name& reference : machine.references) {
      const Machine& other = follow(reference);
      machine.visible.insert(other.visible.begin(), other.visible.end());
    }
    path_.pop_back();
    return machine;
  }

  std::deque<Machine> machines;

 private:
  const Machine& follow(const Name& reference) {
    if (const auto first = std::ranges::find(path_, reference.text); first != path_.end()) {
      std::string cycle;
      std::for_each(first, path_.end(), [&](const std::string& name) { cycle += name + " -> "; });
      draft_.errors.abandon(reference.span,
                            "these machines refer to each other in a cycle: " + cycle + *first,
                            "move what they share into a machine of its own");
    }
    if (path_.size() == max_nesting) {
      draft_.errors.abandon(reference.span, "this chain of references is too long", "");
    }

    // One that the project names itself may lie in any folder.
    const Program& program = draft_.program;
    for (std::uint32_t i = 0; i < program.named_sources; ++i) {
      if (std::filesystem::path(program.sources[i].path).filename() == reference.text + ".rmch") {
        return load(i);
      }
    }
    const std::string path = draft_.beside(reference.span, reference.text);
    const bool is_plain = !draft_.can_open(path + ".rmch") && draft_.can_open(path + ".mch");
    return load(draft_.open(path + (is_plain ? ".mch" : ".rmch"), reference.span));
  }

  rules::Draft& draft_;
  std::map<std::uint32_t, Machine*> loaded_;
  std::vector<std::string> path_;
};

}  // namespace

std::deque<Machine> load_machines(rules::Draft& draft, std::span<const std::uint32_t> sources) {
  Loader loader(draft);
  for (const std::uint32_t source : sources) {
    loader.load(source);
  }
  return std::move(loader.machines);
}

Node parse_given_value(rules::Draft& draft, const std::string& constant, const std::string& value,
                       bool is_name) {
  const std::uint32_t source = draft.add_source({"<value of " + constant + '>', value, true});
  const bool is_number = !value.empty() &&
                         value.find_first_not_of("-.0123456789") == std::string::npos &&
                         std::ranges::count(value, '.') < 2;
  if (!is_name && !is_number && value != "TRUE" && value != "FALSE" &&
      value.find_first_of("\"{[(") != 0 && !value.starts_with("rec(")) {
    return {"string", {source, 0, static_cast<std::uint32_t>(value.size())}, value};
  }

  const std::vector<Token> tokens = tokenize(value, source, draft.errors);
  const Definitions none;
  Parser parser(tokens, none, draft.errors);
  Node node = parse_formula(parser);
  if (!parser.at_end()) {
    parser.fail_expected("the end of the value");
  }
  return node;
}

}  // namespace crosscheck::ir::machines
