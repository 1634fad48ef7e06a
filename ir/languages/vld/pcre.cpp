#include "ir/languages/vld/pcre.h"

#include <algorithm>
#include <cctype>

#include <fmt/core.h>

#include "ir/base/words.h"

namespace crosscheck::ir::vld {
namespace {

/// Where PCRE sees the end: also before a last line feed.
constexpr std::string_view loose_end = R"((?:\n?\z))";

/// Past the class that starts here. A ']' that comes first is a member.
std::size_t end_of_class(std::string_view body, std::size_t at) {
  at += body.substr(at).starts_with("[^") ? 2 : 1;
  for (bool is_first = true; at < body.size() && (is_first || body[at] != ']'); is_first = false) {
    if (body.substr(at).starts_with("[:") && body.find(":]", at) != std::string_view::npos) {
      at = body.find(":]", at) + 2;
    } else {
      at += body[at] == '\\' ? 2 : 1;
    }
  }
  return at + 1;
}

std::string as_re2(std::string_view body, std::string_view flags) {
  const auto has = [&](char flag) { return flags.find(flag) != std::string_view::npos; };
  std::string out;
  for (std::size_t at = 0; at < body.size();) {
    const char c = body[at];
    std::size_t end = at + (c == '\\' ? 2 : 1);
    if (c == '[') {
      end = end_of_class(body, at);
    } else if (c == '#' && has('x')) {
      end = std::min(body.find('\n', at), body.size());
    }

    const std::string_view piece = body.substr(at, end - at);
    if (piece == "\\Z" || (c == '$' && !has('m') && !has('D'))) {
      out += loose_end;
    } else if (!has('x') || (c != '#' && std::isspace(static_cast<unsigned char>(c)) == 0)) {
      out += piece;
    }
    at = end;
  }

  std::string modes;
  std::ranges::copy_if(std::string_view("imsU"), std::back_inserter(modes), has);
  return (modes.empty() ? "" : "(?" + modes + ")") + (has('A') ? "\\A(?:" + out + ")" : out);
}

}  // namespace

const Expr* contains_match(Emitter& emit, const Expr* value, const Term& pattern) {
  const std::string written(trim(emit.require_string(pattern, "a pattern")));
  const char opening = written.empty() ? '\\' : written[0];
  const std::size_t bracket = std::string_view("([{<").find(opening);
  const std::size_t end =
      written.rfind(bracket == std::string_view::npos ? opening : ")]}>"[bracket]);
  if (std::ispunct(static_cast<unsigned char>(opening)) == 0 || opening == '\\' || end == 0 ||
      end == std::string::npos) {
    emit.fail(pattern.span, "this pattern lacks its delimiters", R"(write it like "/^REQ-\d+$/i")");
  }

  const std::string flags = written.substr(end + 1);
  if (flags.find_first_not_of("imsxuADSU") != std::string::npos) {
    emit.fail(pattern.span, "this pattern has an unknown flag",
              "the flags are i, m, s, x, u, A, D, S and U");
  }
  emit.site = pattern.span;
  const Expr* matches =
      emit.call("matches", {value, emit.text(as_re2(written.substr(1, end - 1), flags))});
  if (matches->type == &invalid_type) {
    throw Abandoned();
  }
  return emit.call("and", {emit.call("is_string", {value}), matches});
}

}  // namespace crosscheck::ir::vld
