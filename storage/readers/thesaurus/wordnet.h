// Princeton's WordNet as a thesaurus: the words of a synset are synonyms, and its "!" pointers
// lead to antonyms.
#pragma once

#include <optional>
#include <string>

#include "storage/readers/thesaurus/thesaurus.h"

namespace crosscheck::storage {

/// The folder that WNSEARCHDIR names, or else the one of Debian's wordnet-base, if WordNet is
/// there.
std::optional<std::string> find_wordnet(const ir::FileSystem& files);

/// Throws InputError.
void read_wordnet(const ir::FileSystem& files, const std::string& folder, Thesaurus& thesaurus);

}  // namespace crosscheck::storage
