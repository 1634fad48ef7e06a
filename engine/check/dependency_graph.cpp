#include "engine/check/dependency_graph.h"

#include <algorithm>
#include <cassert>
#include <set>

#include "ir/passes/canonical_form.h"

namespace crosscheck::engine {
namespace {

std::vector<std::uint32_t> types_in(const ir::Model& model, const ir::Reads& reads) {
  std::set<std::uint32_t> types;
  for (const ir::RecordType& type : model.records()) {
    if (reads.root(type) != nullptr) {
      types.insert(type.index);
    }
  }
  for (const ir::ReadNode* node : reads.nodes()) {
    if (node->type->record != nullptr) {
      types.insert(node->type->record->index);
    }
  }
  return {types.begin(), types.end()};
}

/// A machine sees a requirement whole, with all that it links to.
std::vector<std::uint32_t> types_reached_from(const ir::RecordType& start) {
  std::set<std::uint32_t> types;
  for (std::vector pending{&start.type}; !pending.empty();) {
    const ir::Type& type = *pending.back();
    pending.pop_back();
    if (type.is_collection()) {
      pending.push_back(type.member);
      if (type.mapped != nullptr) {
        pending.push_back(type.mapped);
      }
    } else if (type.record != nullptr && types.insert(type.record->index).second) {
      for (const ir::Field& field : type.record->fields) {
        pending.push_back(field.type);
      }
    }
  }
  return {types.begin(), types.end()};
}

}  // namespace

void TypeVersions::advance(const std::vector<bool>& is_changed) {
  assert(by_type_.empty() || by_type_.size() == is_changed.size());
  ++current_;
  by_type_.resize(is_changed.size());
  for (std::size_t type = 0; type < is_changed.size(); ++type) {
    if (is_changed[type]) {
      by_type_[type] = current_;
    }
  }
}

Version TypeVersions::last_change(std::span<const std::uint32_t> types) const {
  Version last = 0;
  for (const std::uint32_t type : types) {
    last = std::max(last, by_type_.empty() ? 0 : by_type_[type]);
  }
  return last;
}

DependencyGraph::DependencyGraph(const ir::Program& program) {
  for (const ir::Global& global : program.globals) {
    ir::CanonicalForm form(program);
    form.add(global);
    globals_.push_back({{}, form.globals(), storage::digest_of(form.bytes())});
    if (global.kind == ir::Global::Kind::requirements) {
      globals_.back().types = types_reached_from(*program.model.find_record(global.name));
    }
  }

  for (const ir::Rule& rule : program.rules) {
    stages_.resize(std::max(stages_.size(), rule.stage + 1));
    stages_[rule.stage].push_back(rules_.size());
    rules_.push_back(
        {types_in(program.model, reads_.emplace_back(rule, ir::Reads::Of::body_and_message))});
  }
}

}  // namespace crosscheck::engine
