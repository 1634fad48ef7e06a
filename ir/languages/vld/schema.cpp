#include "ir/languages/vld/schema.h"

#include <algorithm>
#include <ranges>

#include <fmt/format.h>

#include "ir/base/wording.h"
#include "ir/languages/vld/pcre.h"

namespace crosscheck::ir::vld {
namespace {

/// Lowers one schema to a function of a value and its field.
class Schema {
 public:
  Schema(Emitter& emit, const Term& schema)
      : emit_(emit),
        schema_(schema),
        value_(emit.parameter(0, any_type)),
        field_(emit.parameter(1, string_type)) {
    if (schema.kind != Term::Kind::map) {
      emit.fail(schema.span, "a schema must be a map", R"(write it like {"type": "string"})");
    }
    if (const Term* given = schema.find("type")) {
      const std::vector<std::string> types{"object",  "array",  "string",
                                           "integer", "number", "boolean"};
      type_ = emit.require_string(*given, "a type");
      if (std::ranges::count(types, type_) == 0) {
        emit.fail(given->span, fmt::format("unknown type '{}'", type_),
                  suggest(type_, types, "the types are", ""));
      }
    }
  }

  /// Unless its flags say otherwise, a property that is null or absent is skipped. Any other such
  /// value has the type, and breaks each limit.
  const Function& lower(bool is_property) {
    const Expr* type = emit_.text(type_);
    const std::string typed = fmt::format(R"(be typed as "{}".)", type_);
    const Expr* malformed = violation("must " + typed, "Malformed");
    const Expr* contents = this->contents(emit_.call("as_type", {value_, type}));
    const Expr* if_unset = is_property ? emit_.nil() : contents;

    const Expr* result = malformed;
    if (type_ == "string" || type_ == "integer" || type_ == "number") {
      const Expr* advice =
          emit_.call("recommendation", {field_, emit_.text("Field should " + typed)});
      result = emit_.choose(emit_.call("resembles", {value_, type}),
                            emit_.call("both", {advice, contents}), result);
      emit_.has_recommendations = true;
    }
    const Expr* if_null = by_flag("nullable", emit_.nil(), malformed, if_unset);
    const Expr* if_absent =
        by_flag("required", violation("is required.", "Missing"), emit_.nil(), if_unset);
    result = emit_.choose(emit_.call("is_null", {value_}), if_null, result);
    result = emit_.choose(emit_.call("is_absent", {value_}), if_absent, result);
    result = emit_.choose(emit_.call("has_type", {value_, type}), contents, result);
    return define("schema", result);
  }

 private:
  struct Limit {
    const Expr* holds;
    std::string message;
  };

  const Function& define(const std::string& role, const Expr* body) {
    const Function& function = emit_.declare(role, {{"value", &any_type}, {"field", &string_type}});
    emit_.compilation.define(function, body);
    return function;
  }

  const Expr* violation(const std::string& message, const char* type) {
    return emit_.call("violation", {field_, emit_.text("Field " + message), emit_.text(type)});
  }

  const Expr* by_flag(const char* key, const Expr* on, const Expr* off, const Expr* otherwise) {
    const Term* flag = schema_.find(key);
    if (flag == nullptr || !flag->is(Any::Kind::boolean)) {
      return otherwise;
    }
    return Any(flag->text).boolean() ? on : off;
  }

  /// The first limit that the value breaks; or if there is none, what its members give.
  const Expr* contents(const Expr* typed) {
    if (type_ == "string") {
      add_enum();
      if (const Term* pattern = schema_.find("pattern")) {
        limits_.push_back({contains_match(emit_, value_, *pattern),
                           fmt::format(R"(must match regex "{}".)", pattern->printed())});
      }
      add_bounds(emit_.call("length", {value_}), "minLength", "maxLength", "has", "length");
    } else if (type_ == "integer" || type_ == "number") {
      add_enum();
      add_bounds(value_, "minimum", "maximum", "has", "value");
      add_divisor();
    } else if (type_ == "array") {
      add_bounds(emit_.call("length", {value_}), "minItems", "maxItems", "must have", "size");
    }

    const Expr* result = type_ == "array" ? items() : properties();
    for (const auto& [holds, message] : limits_ | std::views::reverse) {
      result = emit_.choose(holds, result, violation(message, "Mismatch"));
    }
    return result == emit_.nil() ? result : emit_.call(define("contents", result), {typed, field_});
  }

  void add_enum() {
    const Term* members = schema_.find("enum");
    if (members == nullptr) {
      return;
    }
    if (members->kind != Term::Kind::array) {
      emit_.fail(members->span, "'enum' must be an array", "list the values between brackets");
    }
    limits_.push_back({emit_.call("in", {value_, emit_.any(members->as_any())}),
                       "must be an enumerated constant."});
  }

  const Term* number(const char* key) const {
    const Term* found = schema_.find(key);
    if (found != nullptr && !found->is_number()) {
      emit_.fail(found->span, fmt::format("'{}' must be a number", key), "write it without quotes");
    }
    return found;
  }

  void add_bounds(const Expr* measure, const char* least, const char* most, const char* verb,
                  std::string_view noun) {
    for (const bool is_upper : {false, true}) {
      const Term* bound = number(is_upper ? most : least);
      if (bound == nullptr) {
        continue;
      }
      const Term* flag = schema_.find(is_upper ? "exclusiveMaximum" : "exclusiveMinimum");
      const bool is_exclusive =
          noun == "value" && flag != nullptr && flag->text == Any::of_boolean(true);
      const Expr* given = emit_.any(bound->text);
      limits_.push_back(
          {emit_.call(is_exclusive ? "is_less" : "is_at_most",
                      {is_upper ? measure : given, is_upper ? given : measure}),
           fmt::format(R"({} {} {} {} of "{}".)", verb, is_exclusive ? "an exclusive" : "a",
                       is_upper ? "maximum" : "minimum", noun, bound->printed())});
    }
  }

  void add_divisor() {
    const Term* divisor = number("divisibleBy");
    if (divisor == nullptr) {
      return;
    }
    if (Any(divisor->text).number() <= 0) {
      emit_.fail(divisor->span, "'divisibleBy' must be above 0", "");
    }
    limits_.push_back({emit_.call("is_multiple", {value_, emit_.any(divisor->text)}),
                       fmt::format(R"(must be divisible by "{}".)", divisor->printed())});
  }

  const Expr* properties() {
    const Term* all = type_ == "object" ? schema_.find("properties") : nullptr;
    if (all == nullptr) {
      return emit_.nil();
    }
    if (all->kind != Term::Kind::map) {
      emit_.fail(all->span, "'properties' must be a map", "give each name its schema");
    }

    std::vector<const Expr*> results;
    for (std::size_t i = 0; i < all->members.size(); i += 2) {
      const std::string name = all->members[i].string();
      results.push_back(emit_.call(
          Schema(emit_, all->members[i + 1]).lower(true),
          {emit_.step(value_, name), emit_.call("+", {field_, emit_.text("." + name)})}));
    }
    return emit_.choose(emit_.call("is_unset", {value_}), emit_.nil(), emit_.together(results));
  }

  /// Halves the array, so the recursion is shallow.
  const Expr* items() {
    const Term* given = schema_.find("items");
    if (given == nullptr || (given->kind == Term::Kind::array && given->members.empty())) {
      return emit_.nil();
    }
    const Function& check =
        Schema(emit_, given->kind == Term::Kind::array ? given->members[0] : *given).lower(false);
    const Function& part = emit_.declare("items", {{"value", &any_type},
                                                   {"field", &string_type},
                                                   {"begin", &integer_type},
                                                   {"end", &integer_type}});
    const Expr* begin = emit_.parameter(2, integer_type);
    const Expr* end = emit_.parameter(3, integer_type);
    const Expr* middle = emit_.call("/", {emit_.call("+", {begin, end}), emit_.integer(2)});
    const Expr* one = emit_.call(
        check, {emit_.dynamic(AnyOp::element, any_type, {value_, emit_.convert(begin, any_type)}),
                emit_.call("+", {emit_.call("+", {field_, emit_.text(".")}), begin})});
    const Expr* halves = emit_.call("both", {emit_.call(part, {value_, field_, begin, middle}),
                                             emit_.call(part, {value_, field_, middle, end})});
    emit_.compilation.define(part, emit_.choose(emit_.call("==", {begin, middle}), one, halves));

    const Expr* size = emit_.call("size_of", {value_});
    return emit_.choose(emit_.call("and", {emit_.call("is_array", {value_}),
                                           emit_.call(">", {size, emit_.integer(0)})}),
                        emit_.call(part, {value_, field_, emit_.integer(0), size}), emit_.nil());
  }

  Emitter& emit_;
  const Term& schema_;
  const Expr* value_;
  const Expr* field_;
  std::string type_ = "object";
  std::vector<Limit> limits_;
};

}  // namespace

const Expr* apply_schema(Emitter& emit, const Subject& subject, const Term& schema) {
  return emit.call(Schema(emit, schema).lower(false), {subject.value, subject.field});
}

}  // namespace crosscheck::ir::vld
