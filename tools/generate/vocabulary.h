// Plausible words and sentences for the strings of a made-up corpus.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "tools/generate/random.h"

namespace crosscheck::tools {

enum class Topic : std::uint8_t { thing, verb, status, priority, sentence };

/// What a field of this name is likely to hold.
Topic topic_of(std::string_view field_name);

/// A thing or a sentence is one of `choices`; the other topics have a few words each.
std::string made_up(Topic topic, std::uint64_t choices, Random& random);

}  // namespace crosscheck::tools
