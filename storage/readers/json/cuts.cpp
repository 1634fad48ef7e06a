#include "storage/readers/json/cuts.h"

#include <algorithm>
#include <optional>

#include <oneapi/tbb/parallel_for.h>

#include "storage/readers/json/brackets.h"

namespace crosscheck::storage::json {
namespace {

/// A stretch of the text, and what a scan knows when it gets there.
struct ScanStart {
  Range range;
  bool in_string = false;
  std::ptrdiff_t depth = 0;
};

struct Scanned {
  std::vector<std::size_t> offsets;
  std::optional<std::size_t> end;
};

Scanned scan_stretch(std::string_view text, ScanStart start, Edge edge) {
  Scanned scanned;
  Brackets brackets(text.substr(0, start.range.end), start.range.begin, start.in_string);
  for (std::ptrdiff_t depth = start.depth;
       depth >= 0 && brackets.next() && brackets.offset() < start.range.end;) {
    const std::size_t at = brackets.offset();
    if (edge == Edge::start && depth == 0 && text[at] == '{') {
      scanned.offsets.push_back(at);
    }
    depth += brackets.opens() ? 1 : -1;
    if (edge == Edge::end && depth == 0) {
      scanned.offsets.push_back(at + 1);
    }
    if (depth < 0) {
      scanned.end = at;
    }
  }
  return scanned;
}

}  // namespace

MemberEdges find_members(std::string_view text, std::size_t begin, Edge edge, Cutting cutting) {
  // It goes in waves, since the container may end long before the text.
  constexpr std::size_t stretches_in_wave = 64;
  const std::size_t length = (cutting.piece_bytes / Marks::width + 1) * Marks::width;

  MemberEdges members{.offsets = {}, .end = text.size()};
  for (ScanStart next{{begin, begin}}; next.range.begin < text.size();) {
    const std::size_t first = next.range.begin;
    const std::size_t count = std::min(stretches_in_wave, (text.size() - first - 1) / length + 1);
    std::vector<Stretch> effects(count);
    tbb::parallel_for(std::size_t{0}, count, [&](std::size_t i) {
      if (first + (i + 1) * length < text.size()) {
        effects[i] = summarize(text, first + i * length, length);
      }
    });

    std::vector<ScanStart> starts;
    for (const Stretch& effect : effects) {
      next.range.end = std::min(next.range.begin + length, text.size());
      starts.push_back(next);
      next = {{next.range.end, 0},
              next.in_string != effect.flips_string,
              next.depth + effect.depth_change[next.in_string ? 1 : 0]};
    }

    std::vector<Scanned> scanned(count);
    tbb::parallel_for(std::size_t{0}, count,
                      [&](std::size_t i) { scanned[i] = scan_stretch(text, starts[i], edge); });
    for (const auto& [offsets, end] : scanned) {
      members.offsets.insert(members.offsets.end(), offsets.begin(), offsets.end());
      if (end) {
        members.end = *end;
        return members;
      }
    }
  }
  return members;
}

}  // namespace crosscheck::storage::json
