// What the names of columns say: how they compare, and which are usual for IDs, texts and links.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace crosscheck::storage {

/// The words of a header in lower case, joined by '_'. Headers are the same if these are.
std::string folded(std::string_view header);

/// The field that takes a column unless a source says otherwise: its folded name, without what
/// tools put around it. "Custom field (Requirement ID)" gives requirement_id, "ReqIF.Text" text.
std::string field_name_for(std::string_view header);

enum class Role : std::uint8_t { none, id, text, title, heading, kind, link };

struct HeaderSense {
  Role role = Role::none;
  int strength = 0;  ///< Of two columns with one role, the stronger is the likelier.
};

HeaderSense sense_of(std::string_view header);

/// Whether it can hardly mean anything but an ID, as "No." and "Ref" can.
bool is_surely_id(std::string_view header);

bool has_digit(std::string_view text);

}  // namespace crosscheck::storage
