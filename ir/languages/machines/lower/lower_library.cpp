// Messages, files, and questions to other operations.

#include <algorithm>

#include <fmt/core.h>

#include "ir/base/wording.h"
#include "ir/languages/machines/lower/lowering.h"

namespace crosscheck::ir::machines {
namespace {

void add_pieces(const Node& format, std::vector<const Node*>& pieces) {
  if (format.is(" append")) {
    add_pieces(format[0], pieces);
    add_pieces(format[1], pieces);
  } else {
    pieces.push_back(&format);
  }
}

/// The texts before, between and after the places for values.
std::vector<std::string> split_format(std::string_view format) {
  std::vector<std::string> texts(1);
  for (std::size_t at = 0; at < format.size(); ++at) {
    const std::string_view mark = format.substr(at, 2);
    if (mark == "~w") {
      texts.emplace_back();
    } else {
      texts.back() += mark == "~n" ? '\n' : format[at];
    }
    at += mark == "~w" || mark == "~n" || mark == "~~" ? 1 : 0;
  }
  return texts;
}

/// Whether a cell can give it; a row gives a nested pair of those.
bool is_row(const Type& type) {
  return type.is(TypeKind::tuple)
             ? type.parts->names.empty() &&
                   std::ranges::all_of(type.parts->types,
                                       [](const Type* part) { return is_row(*part); })
             : !type.is_collection();
}

}  // namespace

std::optional<std::string> Lowering::known_text(const Node& node, bool& is_given) const {
  // Constants can double a text, or the work for an empty one, at each step.
  constexpr std::size_t limit = 1 << 16;
  std::string text;
  std::vector<const Node*> pending{&node};
  for (std::size_t steps = 0; !pending.empty() && text.size() < limit; ++steps) {
    if (steps == limit) {
      fail(node.span, "with its constants written out, this text has too many parts");
    }
    const Node& next = *pending.back();
    pending.pop_back();
    if (next.is("name") && next.symbols[0]->equation != nullptr) {
      is_given = is_given || next.symbols[0]->is_given;
      pending.push_back(next.symbols[0]->equation);
    } else if (next.is(" append")) {
      pending.insert(pending.end(), {&next[1], &next[0]});
    } else if (next.is("string")) {
      text += next.text;
    } else {
      return std::nullopt;
    }
  }
  return pending.empty() ? std::optional(text) : std::nullopt;
}

const Term* Lowering::formatted(const Node& node) {
  std::vector<const Node*> pieces;
  add_pieces(node[0], pieces);

  const Term* text = nullptr;
  const auto append = [&](const Term* more) {
    text = text == nullptr ? more : terms.make(Op::merge, string_type, {text, more});
  };
  std::size_t places = 0;
  for (const Node* piece : pieces) {
    bool ignored = false;
    const std::optional<std::string> format = known_text(*piece, ignored);
    const std::vector<std::string> texts = split_format(format.value_or(""));
    append(format ? terms.text(texts[0]) : value(*piece));
    for (const std::string& following : std::span(texts).subspan(1)) {
      if (++places < node.children.size()) {
        append(terms.builtin(Builtin::to_text, string_type, {value(node[places])}));
      }
      append(terms.text(following));
    }
  }
  if (places + 1 != node.children.size()) {
    fail(node.span,
         fmt::format("this format has {} '~w', but is given {}", places,
                     counted(node.children.size() - 1, "value")),
         "write a '~w' for each, in a literal or a constant");
  }
  return text;
}

const Term* Lowering::file(const Node& node) {
  static const std::map<std::string, Global::Kind> kinds{
      {"READ_XML", Global::Kind::xml},
      {"READ_CSV", Global::Kind::csv},
      {"READ_CSV_SEQUENCE", Global::Kind::csv_sequence},
      {"READ_CSV_STRINGS", Global::Kind::csv_strings}};
  Global global{.name = {}, .kind = kinds.at(node.op), .type = &type_of(node)};

  bool is_given = false;
  const std::optional<std::string> written = known_text(node[0], is_given);
  const std::set<const Symbol*> read = free_symbols(node[0]);
  if (!written && terms.compilation.program.scripts.allows_open_constants &&
      std::ranges::none_of(read, &Symbol::is_local)) {
    return terms.fault(FaultKind::open_constant, *global.type);
  }
  if (!written) {
    fail(node[0].span, "a file's name must be known before anything runs",
         "use literals and constants, joined by '^'");
  }

  global.name = is_given ? *written : terms.compilation.beside(node.span, *written);
  global.span = node[0].span;
  global.is_given = is_given;
  if (global.kind == Global::Kind::xml) {
    global.encoding = known_text(node[1], is_given).value_or("auto");
  } else if (node.children.size() == 3) {
    const Type& member = *global.type->member;
    if (!is_row(global.kind == Global::Kind::csv ? member : *member.parts->types[1])) {
      fail(node.span, "a row can give only a tuple of strings, numbers, booleans and elements");
    }
    for (const auto& [flag, index] :
         {std::pair(&global.skips_first_row, 1U), std::pair(&global.allows_more_cells, 2U)}) {
      if (!node[index].is("TRUE") && !node[index].is("FALSE")) {
        fail(node[index].span, "this must be TRUE or FALSE, as a literal");
      }
      *flag = node[index].is("TRUE");
    }
  }
  return terms.add_global(std::move(global));
}

/// Of one error type, or with 0 of all.
const Term* Lowering::counterexamples(const Operation& rule, std::int64_t error_type) {
  return filtered(terms.part(operations_.at(&rule).result, 0), [&](const Term* found) {
    return terms.test(error_type == 0 ? Op::less : Op::equal,
                      {terms.integer(error_type), terms.part(found, 0)});
  });
}

const Term* Lowering::question(const Node& node) {
  if (node.is("call")) {
    return terms.part(terms.call(*functions_.at(node.operation), values(node)), 0);
  }

  const Operation& rule = *node.operation;
  const auto has_status = [&](Progress progress) {
    return terms.test(Op::equal, {operations_.at(&rule).status,
                                  terms.integer(static_cast<std::int64_t>(progress))});
  };
  const auto passes = [&](std::int64_t type) {
    return terms.test(Op::is_null, {counterexamples(rule, type)});
  };

  const std::int64_t type = node.text.empty() ? 0 : std::stol(node.text);
  if (node.is("GET_RULE_COUNTEREXAMPLES")) {
    const Term* found = terms.variable(*found_type().member);
    return terms.loop(Op::map, counterexamples(rule, type), found, terms.part(found, 1));
  }
  if (node.is("FAILED_RULE_ALL_ERROR_TYPES")) {
    TermList each;
    for (std::int64_t i = 1; i <= rule.error_types.value_or(1); ++i) {
      each.push_back(terms.negation(passes(i)));
    }
    return terms.all_of(each);
  }
  if (node.op.starts_with("SUCCEEDED")) {
    return terms.all_of({has_status(Progress::done), passes(type)});
  }
  if (node.op.starts_with("FAILED")) {
    return terms.negation(passes(type));
  }
  return has_status(node.is("DISABLED_RULE") ? Progress::disabled : Progress::not_run);
}

}  // namespace crosscheck::ir::machines
