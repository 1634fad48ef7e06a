// A git repository in the current folder, whatever the user's own settings of git are.
#pragma once

#include <string>

namespace crosscheck::tests {

/// Commits all that lies below `path`. The first call makes the repository.
void commit_all(const std::string& path = ".");

}  // namespace crosscheck::tests
