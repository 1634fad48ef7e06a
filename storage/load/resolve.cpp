#include "storage/load/resolve.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <map>
#include <span>
#include <string>
#include <utility>

#include <boost/unordered/unordered_flat_map.hpp>
#include <fmt/core.h>
#include <oneapi/tbb/parallel_for.h>

#include "ir/passes/components.h"
#include "ir/source/source.h"
#include "storage/corpus/row_order.h"
#include "storage/corpus/written.h"
#include "storage/load/fill_contents.h"

namespace crosscheck::storage {
namespace {

constexpr std::size_t batch_rows = 1024;

template <class Body>
void for_each_batch(std::span<const RowId> rows, Body body) {
  tbb::parallel_for(std::size_t{0}, rows.size(), batch_rows, [&](std::size_t first) {
    body(rows.subspan(first, std::min(batch_rows, rows.size() - first)), first);
  });
}

void collect_needed_types(const ir::Type* type, std::vector<std::uint32_t>& needed) {
  if (type == nullptr) {
    return;
  }
  if (type->record != nullptr && !type->record->id_field) {
    needed.push_back(type->record->index);
  }
  collect_needed_types(type->member, needed);
  collect_needed_types(type->mapped, needed);
}

/// For each type, the types whose contents its own are made of.
ir::Graph needs_of_types(const ir::Model& model) {
  ir::Graph needs(model.records().size());
  for (const ir::RecordType& type : model.records()) {
    for (const ir::Field& field : type.fields) {
      collect_needed_types(field.type, needs[type.index]);
    }
  }
  return needs;
}

class Resolver {
 public:
  Resolver(Corpus& corpus, const RowsByType& rows, const Identities& kept, Transaction* transaction)
      : corpus_(corpus), rows_(rows), kept_(kept), transaction_(transaction) {}

  Resolved run() {
    corpus_.contents.grow_to(corpus_.rows.size());
    std::vector<ContentId> first_identity(rows_.size());
    for (const ir::RecordType* type : corpus_.types) {
      corpus_.tables[type->index].reserve(rows_[type->index].size());
      if (type->id_field) {
        first_identity[type->index] = give_identities(*type);
      }
    }

    Resolved resolved;
    for (const ir::Component& component : ir::strong_components(needs_of_types(*corpus_.model))) {
      const std::uint32_t type = component.nodes.front();
      if (corpus_.types[type]->id_field) {
        fill_identities(rows_[type], first_identity[type]);
        revise(rows_[type], first_identity[type], resolved.revisions);
      } else {
        intern_types(component);
      }
    }
    resolved.has_dangling_links = saw_dangling_link_;
    return resolved;
  }

 private:
  /// Takes a row of the table for each record, and returns the first.
  ContentId give_identities(const ir::RecordType& type) {
    const std::span<const RowId> rows = rows_[type.index];
    const ContentId first = corpus_.tables[type.index].allocate(rows.size());
    auto next = static_cast<std::uint32_t>(first);
    for (const RowId row : rows) {
      const auto identity = kept_.find(row);
      corpus_.content(row) = identity != kept_.end() ? identity->second : ContentId{next};
      ++next;
    }

    for (const RowId row : rows) {
      const RowId owner = corpus_.owner(corpus_.row(row).label);
      if (owner != RowId::none && owner != row && is_written_alike(corpus_, row, owner)) {
        corpus_.content(row) = corpus_.content(owner);
      }
    }
    return first;
  }

  /// A kept identity trades fields with the row that was filled for it.
  void revise(std::span<const RowId> rows, ContentId first, std::vector<Revision>& revisions) {
    std::map<ContentId, ContentId> former_fields;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (kept_.contains(rows[i])) {
        const ContentId filled{static_cast<std::uint32_t>(to_word(first) + i)};
        transaction_->swap_fields(corpus_.row(rows[i]).type, corpus_.content(rows[i]), filled);
        former_fields.emplace(corpus_.content(rows[i]), filled);
      }
    }
    if (!former_fields.empty()) {
      for (const RowId row : rows) {
        if (const auto former = former_fields.find(corpus_.content(row));
            former != former_fields.end()) {
          revisions.push_back({row, former->second});
        }
      }
    }
  }

  void fill_identities(std::span<const RowId> rows, ContentId first) {
    for_each_batch(rows, [&](std::span<const RowId> batch, std::size_t offset) {
      const ContentId target{static_cast<std::uint32_t>(to_word(first) + offset)};
      fill_contents(corpus_, batch, target, saw_dangling_link_);
    });
  }

  /// None of the types has an `id` field.
  void intern_types(const ir::Component& component) {
    for (const std::uint32_t type : component.nodes) {
      corpus_.tables[type].expect_interning(rows_[type].size());
    }
    if (component.cyclic) {
      resolve_recursive_types(component.nodes);
    } else {
      intern_contents(rows_[component.nodes.front()]);
    }
    if (!corpus_.projection.is_updatable) {
      for (const std::uint32_t type : component.nodes) {
        corpus_.tables[type].end_interning();
      }
    }
  }

  /// The rows are of one type, and all that they refer to has its content.
  void intern_contents(std::span<const RowId> rows) {
    for_each_batch(rows, [&](std::span<const RowId> batch, std::size_t /*offset*/) {
      Table& table = corpus_.tables[corpus_.row(batch.front()).type];
      const ContentId first = table.allocate(batch.size());
      std::vector<ContentId> contents(batch.size());
      table.intern(first, fill_contents(corpus_, batch, first, saw_dangling_link_), contents);
      for (std::size_t i = 0; i < batch.size(); ++i) {
        corpus_.content(batch[i]) = contents[i];
      }
    });
  }

  /// Most such records sit a few links deep, and parallel rounds take them. Deep chains would need
  /// a round for each link, so when rounds stop paying, the rest is put in order by a graph search.
  void resolve_recursive_types(std::span<const std::uint32_t> types) {
    RowsByType waiting;
    std::size_t count = 0;
    for (const std::uint32_t type : types) {
      waiting.emplace_back().append(rows_[type]);
      count += rows_[type].size();
      for (const RowId row : rows_[type]) {
        corpus_.content(row) = unresolved;
      }
    }

    for (std::size_t before = 2 * count; count > 0 && count <= before - before / 4;) {
      before = std::exchange(count, 0);
      for (Buffer<RowId>& rows : waiting) {
        const Buffer<RowId> ready = take_ready(rows);
        intern_contents(ready);
        count += rows.size();
      }
      if (count == before) {
        break;
      }
    }

    std::vector<RowId> rest;
    for (const Buffer<RowId>& rows : waiting) {
      rest.insert(rest.end(), rows.begin(), rows.end());
    }
    if (!rest.empty()) {
      RowOrder(corpus_).sort(rest);
      resolve_by_levels(rest);
    }
  }

  template <class Visit>
  void for_each_unresolved_target(RowId row, Visit visit) const {
    corpus_.for_each_reference(row, [&](std::size_t /*field*/, Cell cell) {
      const RowId target = corpus_.target(row, cell);
      if (corpus_.content(target) == unresolved) {
        visit(target);
      }
    });
  }

  Buffer<RowId> take_ready(Buffer<RowId>& waiting) const {
    std::vector<std::uint8_t> blocked(waiting.size());
    for_each_batch(waiting, [&](std::span<const RowId> batch, std::size_t offset) {
      for (std::size_t i = 0; i < batch.size(); ++i) {
        for_each_unresolved_target(batch[i], [&](RowId /*target*/) { blocked[offset + i] = 1; });
      }
    });

    const auto count = static_cast<std::size_t>(std::ranges::count(blocked, 0));
    Buffer<RowId> ready(count);
    Buffer<RowId> others(waiting.size() - count);
    std::array next{ready.begin(), others.begin()};
    for (std::size_t i = 0; i < waiting.size(); ++i) {
      *next[blocked[i]]++ = waiting[i];
    }
    waiting = std::move(others);
    return ready;
  }

  /// `rows` are by path and then position, which decides the cycle that is named.
  void resolve_by_levels(std::span<const RowId> rows) {
    boost::unordered_flat_map<RowId, std::uint32_t> nodes;
    for (std::uint32_t node = 0; node < rows.size(); ++node) {
      nodes.emplace(rows[node], node);
    }

    ir::Graph needs(rows.size());
    tbb::parallel_for(std::size_t{0}, rows.size(), [&](std::size_t node) {
      for_each_unresolved_target(
          rows[node], [&](RowId target) { needs[node].push_back(nodes.find(target)->second); });
    });

    std::vector<std::uint32_t> levels(rows.size());
    std::map<std::pair<std::uint32_t, std::uint32_t>, std::vector<RowId>> by_level_and_type;
    for (const ir::Component& component : ir::strong_components(needs)) {
      if (component.cyclic) {
        refuse_cycle(rows, needs, component);
      }
      const std::uint32_t node = component.nodes.front();
      for (const std::uint32_t needed : needs[node]) {
        levels[node] = std::max(levels[node], levels[needed] + 1);
      }
      by_level_and_type[{levels[node], corpus_.type_of(rows[node]).index}].push_back(rows[node]);
    }

    for (const auto& [level_and_type, level] : by_level_and_type) {
      intern_contents(level);
    }
  }

  [[noreturn]] void refuse_cycle(std::span<const RowId> rows, const ir::Graph& needs,
                                 const ir::Component& component) const {
    std::vector<RowId> walk;
    for (const std::uint32_t node : ir::find_cycle(needs, component)) {
      if (corpus_.row(rows[node]).label != LabelId::none) {
        walk.push_back(rows[node]);
      }
    }
    throw InputError(describe_cycle(walk));
  }

  Diagnostic describe_cycle(std::span<const RowId> cycle) const {
    constexpr std::size_t most_named = 20;
    std::string names;
    for (const RowId row : cycle.first(std::min(cycle.size(), most_named))) {
      names += fmt::format("{} -> ", corpus_.text(corpus_.row(row).label));
    }
    if (cycle.size() > most_named) {
      names += fmt::format("{} more -> ", cycle.size() - most_named);
    }

    const Row& first = corpus_.row(cycle.front());
    return corpus_.error_at(
        cycle.front(),
        fmt::format("these records link in a cycle, so their content has no end: {}{}", names,
                    corpus_.text(first.label)),
        fmt::format("declare 'id string;' in '{}', which lets its records link in cycles",
                    corpus_.types[first.type]->name));
  }

  Corpus& corpus_;
  const RowsByType& rows_;
  const Identities& kept_;
  Transaction* transaction_;  // null while loading, when no identity is kept
  std::atomic<bool> saw_dangling_link_ = false;
};

}  // namespace

Resolved resolve(Corpus& corpus, const RowsByType& rows) {
  return Resolver(corpus, rows, {}, nullptr).run();
}

Resolved resolve_again(Transaction& transaction, const RowsByType& rows, const Identities& kept) {
  return Resolver(transaction.corpus, rows, kept, &transaction).run();
}

}  // namespace crosscheck::storage
