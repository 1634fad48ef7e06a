// XHTML as plain text: a line for each paragraph, item or row, and single blanks within it.
#pragma once

#include <string>

#include "storage/readers/xml/xml.h"

namespace crosscheck::storage::formats {

/// Of all that is inside the element. The result lies in `buffer`.
std::string_view plain_text(XmlNode element, std::string& buffer);

}  // namespace crosscheck::storage::formats
