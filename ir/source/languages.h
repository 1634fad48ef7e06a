// A file's ending chooses its language.
#pragma once

#include <cstdint>
#include <string_view>

namespace crosscheck::ir {

enum class Language : std::uint8_t { rules, validator, machine };

constexpr Language language_of(std::string_view path) {
  if (path.ends_with(".rmch") || path.ends_with(".mch")) {
    return Language::machine;
  }
  return path.ends_with(".vld") ? Language::validator : Language::rules;
}

}  // namespace crosscheck::ir
