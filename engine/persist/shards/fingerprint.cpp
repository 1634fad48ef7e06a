#include "engine/persist/shards/fingerprint.h"

#include <fmt/format.h>

#include "storage/readers/machines/machine_file.h"

namespace crosscheck::engine {
namespace {

Value hexadecimal(storage::Hash hash) {
  return fmt::format("{:016x}", hash);
}

/// Digests a sequence of texts and numbers. Their form is the same on every machine.
class Digester {
 public:
  Digester& add(std::string_view text) {
    add(text.size());
    hasher_.add(text);
    return *this;
  }

  Digester& add(std::uint64_t number) {
    hasher_.add(fmt::format("{} ", number));
    return *this;
  }

  Digester& add(const storage::Digest& digest) { return add(digest.low).add(digest.high); }

  Value value() const { return hexadecimal(hasher_.hash()); }

 private:
  storage::Hasher hasher_;
};

Value of_definitions(const ir::Program& program) {
  Digester digester;
  for (const ir::Source& source : program.sources) {
    if (!source.is_built_in) {
      digester.add(source.path).add(source.text);
    }
  }
  for (const auto& [script, type] : program.scripts.bindings) {
    digester.add(script).add(type);
  }
  for (const auto& [name, value] : program.scripts.constants) {
    digester.add(name).add(value);
  }
  return digester.value();
}

Value of_data(const Setup& setup, const storage::Corpus& corpus) {
  Digester digester;
  for (const storage::File& file : corpus.files) {
    digester.add(file.path).add(file.digest).add(file.settings);
  }
  for (const auto& [global, file] : setup.files) {
    digester.add(file->digest);
  }
  return digester.value();
}

Value of_options(const Setup& setup) {
  const Settings& settings = setup.settings;
  Digester digester;
  digester.add(settings.max_length).add(settings.max_findings);
  for (const bool is_set : {settings.naive, settings.checks_links, settings.checks_ids}) {
    digester.add(ir::from_bool(is_set));
  }
  for (std::size_t rule = 0; rule < setup.is_selected.size(); ++rule) {
    if (!setup.is_selected[rule]) {
      digester.add(setup.program->rules[rule].name);
    }
  }
  return digester.value();
}

}  // namespace

Value fingerprint_of(const Setup& setup, const storage::Corpus& corpus,
                     const WaiverTable& waivers) {
  std::vector<std::pair<std::string, Value>> digests;
  digests.emplace_back("data", of_data(setup, corpus));
  digests.emplace_back("definitions", of_definitions(*setup.program));
  digests.emplace_back("options", of_options(setup));
  digests.emplace_back("thesaurus", Digester().add(setup.settings.thesaurus).value());
  digests.emplace_back("waivers", hexadecimal(waivers.text_hash()));
  return Value::object(digests);
}

std::string differing_inputs(const Value& one, const Value& other) {
  std::vector<std::string_view> kinds;
  for (std::size_t i = 0; i < one.size(); ++i) {
    if (other.find(one.key(i)) != one.at(i)) {
      kinds.push_back(one.key(i));
    }
  }
  return kinds.empty() && one != other ? "inputs" : fmt::format("{}", fmt::join(kinds, " and "));
}

}  // namespace crosscheck::engine
