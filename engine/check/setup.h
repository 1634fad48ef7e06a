// Everything but the data that findings depend on.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <vector>

#include "engine/crosscheck.h"
#include "ir/core/program.h"
#include "storage/readers/thesaurus/thesaurus.h"

namespace crosscheck::storage {
struct MachineFile;
}

namespace crosscheck::engine {

/// The options that bear on what is found.
struct Limits {
  static Limits of(const Options& options) {
    return {options.max_length, options.max_findings, options.naive};
  }

  bool operator==(const Limits&) const = default;

  std::size_t max_length = Options().max_length;
  std::size_t max_findings = Options().max_findings;
  bool naive = false;
};

struct Settings : Limits {
  storage::Digest thesaurus{};
  bool checks_links = true;
  bool checks_ids = true;

  bool operator==(const Settings&) const = default;
};

struct Setup {
  std::shared_ptr<const ir::Program> program;
  std::shared_ptr<const storage::Thesaurus> thesaurus;  ///< Null in a setup that was loaded.
  Settings settings;

  // A setup that was loaded has none of these.
  std::vector<bool> is_selected{};                                             ///< By rule.
  std::map<std::size_t, std::shared_ptr<const storage::MachineFile>> files{};  ///< By global.

  bool operator==(const Setup&) const = default;

  /// Saves the text of the definitions, and compiles it again on loading.
  void persist(storage::Archive& archive);
};

bool has_same_model(const Setup& a, const Setup& b);

/// Equal for two rules that give the same findings on any data.
struct RuleFingerprint {
  RuleFingerprint(const Setup& setup, const ir::Rule& rule);

  storage::Digest digest;
  std::vector<std::uint32_t> sites;  ///< Those of an equal rule correspond, one for one.
};

}  // namespace crosscheck::engine
