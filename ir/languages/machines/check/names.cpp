#include "ir/languages/machines/check/names.h"

#include <fmt/core.h>

#include "ir/base/wording.h"
#include "ir/languages/machines/check/record_types.h"

namespace crosscheck::ir::machines {
namespace {

std::vector<Name> defined_in(const Operation& operation) {
  std::vector<Name> names;
  for_each_node(operation.body, [&](const Node& node) {
    if (node.is("DEFINE")) {
      names.push_back(node.names[0]);
    }
  });
  return names;
}

std::set<std::string> variables_of(const Operation& operation) {
  std::set<std::string> names;
  for (const Name& name : defined_in(operation)) {
    names.insert(name.text);
  }
  return names;
}

}  // namespace

const char* name_of(Operation::Kind kind) {
  constexpr std::array names{"rule", "computation", "function"};
  return names[static_cast<std::size_t>(kind)];
}

Names::Names(rules::Compilation& compilation, std::deque<Machine>& machines, Types& types)
    : errors_(compilation.errors), types_(types) {
  const std::vector<TypeId> structs = struct_types(compilation.program.model, types);
  for (const RecordType& record : compilation.program.model.records()) {
    if (record.is_requirement) {
      add_global({Symbol::Kind::requirements,
                  {record.name, record.span},
                  types.set_of(structs[record.index])});
    }
  }

  for (Machine& machine : machines) {
    add_sets_and_constants(machine);
    for (Operation& operation : machine.operations) {
      claim(operation.name);
      written_[operation.name.text] = &operation;
      add_parameters(operation);
    }
  }
  apply_replacements();
  for (const auto& [name, operation] : operations) {
    add_variables(*operation);
  }
}

void Names::claim(const Name& name) {
  if (const auto [first, is_new] = claimed_.emplace(name.text, name.span); !is_new) {
    refuse_redefined(errors_, name, first->second);
  }
}

Symbol& Names::add_global(Symbol symbol) {
  claim(symbol.name);
  Symbol& added = symbols_.emplace_back(std::move(symbol));
  globals_[added.name.text] = &added;
  return added;
}

Symbol& Names::add_local(Symbol::Kind kind, const Name& name) {
  return symbols_.emplace_back(Symbol{kind, name, types_.add(Types::Kind::unknown)});
}

void Names::add_sets_and_constants(const Machine& machine) {
  for (const auto& [name, elements] : machine.sets) {
    Types::Entry entry{Types::Kind::enumeration, {}, {name.text}};
    for (const Name& element : elements) {
      entry.names.push_back(element.text);
    }
    const TypeId type = types_.add(std::move(entry));
    add_global({Symbol::Kind::enumeration, name, types_.set_of(type), &machine});
    for (const Name& element : elements) {
      add_global({Symbol::Kind::element, element, type, &machine});
    }
  }
  for (const Name& name : machine.constants) {
    constants.push_back(
        &add_global({Symbol::Kind::constant, name, types_.add(Types::Kind::unknown), &machine}));
  }
}

void Names::apply_replacements() {
  std::map<std::string, std::string> successors;
  for (const auto& [name, newer] : written_) {
    if (!newer->replaces) {
      continue;
    }
    const Operation& older = operation(*newer->replaces, newer->kind, *newer->machine);
    if (const auto [first, is_new] = successors.emplace(older.name.text, name); !is_new) {
      errors_.abandon(
          newer->replaces->span,
          fmt::format("'{}' is already replaced by '{}'", older.name.text, first->second),
          "replace that one instead");
    }
    if (variables_of(older) != variables_of(*newer)) {
      errors_.abandon(
          newer->replaces->span,
          fmt::format("'{}' must define the same variables as '{}'", name, older.name.text), "");
    }
  }

  for (const auto& [name, each] : written_) {
    if (successors.contains(name)) {
      continue;
    }
    operations[name] = each;
    for (const Operation* link = each; link->replaces; link = written_.at(link->replaces->text)) {
      replacements_[link->replaces->text] = name;
    }
  }
  for (const auto& [name, successor] : successors) {
    if (!replacements_.contains(name)) {
      errors_.abandon(written_.at(name)->name.span,
                      fmt::format("'{}' replaces itself in the end", name), "");
    }
  }
}

void Names::add_variables(Operation& operation) {
  // A variable is seen wherever the first operation to define it is.
  const Operation* first = &operation;
  while (first->replaces) {
    first = written_[first->replaces->text];
  }
  for (const Name& name : defined_in(operation)) {
    if (operation.kind != Operation::Kind::computation) {
      errors_.abandon(name.span, "only a computation can DEFINE a variable", "use VAR or LET");
    }
    operation.results.push_back(
        &add_global({Symbol::Kind::defined, name, types_.add(Types::Kind::unknown), first->machine,
                     &operation}));
  }
}

void Names::add_parameters(Operation& operation) {
  for (const Name& name : operation.inputs) {
    operation.parameters.push_back(&add_local(Symbol::Kind::bound, name));
  }
  for (const Name& name : operation.outputs) {
    operation.results.push_back(&add_local(Symbol::Kind::variable, name));
  }
}

const Symbol* Names::find(const std::string& name) const {
  const auto found = globals_.find(name);
  return found != globals_.end() ? found->second : nullptr;
}

std::vector<std::string> Names::all() const {
  return names_in(globals_);
}

bool Names::is_function(const std::string& name) const {
  const auto found = written_.find(name);
  return found != written_.end() && found->second->kind == Operation::Kind::function;
}

const Operation& Names::operation(const Name& name, Operation::Kind kind,
                                  const Machine& from) const {
  const auto found = written_.find(name.text);
  if (found == written_.end()) {
    errors_.abandon(name.span, fmt::format("there is no {} '{}'", name_of(kind), name.text),
                    suggest(name.text, names_in(written_), "the operations are", ""));
  }
  if (found->second->kind != kind) {
    errors_.abandon(name.span,
                    fmt::format("'{}' is a {}, not a {}", name.text, name_of(found->second->kind),
                                name_of(kind)),
                    "");
  }
  require_visible(name, found->second->machine, from);
  const auto replacement = replacements_.find(name.text);
  return *written_.at(replacement != replacements_.end() ? replacement->second : name.text);
}

void Names::require_visible(const Name& name, const Machine* machine, const Machine& from) const {
  if (machine != nullptr && !from.visible.contains(machine)) {
    errors_.abandon(name.span,
                    fmt::format("'{}' belongs to the machine '{}'", name.text, machine->name.text),
                    fmt::format("add that to the REFERENCES of '{}'", from.name.text));
  }
}

}  // namespace crosscheck::ir::machines
