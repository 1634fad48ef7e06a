// XHTML as plain text: a line for each paragraph, item or row, and single blanks within it.
#pragma once

#include <string>

#include "storage/formats/xml.h"

namespace crosscheck::storage::formats {

/// Of all that is inside the element.
std::string plain_text(XmlNode element);

}  // namespace crosscheck::storage::formats
