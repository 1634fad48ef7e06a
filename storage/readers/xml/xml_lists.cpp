#include "storage/readers/xml/xml_lists.h"

#include <algorithm>
#include <bit>

#include <oneapi/tbb/parallel_for.h>

#include "ir/base/byte_block.h"

namespace crosscheck::storage::formats {
namespace {

bool ends_name(char next) {
  return next == '>' || next == '/' || static_cast<unsigned char>(next) <= ' ';
}

/// Calls `visit` with each offset in the range at which `name` stands and no more of a name
/// follows, until that returns false. The text is padded.
template <class Visit>
void find_name(std::string_view text, Range range, std::string_view name, Visit visit) {
  using Block = ir::ByteBlock<64>;
  const std::size_t last = name.size() - 1;
  range.end = std::min(range.end, text.size() - std::min(name.size(), text.size()));
  for (std::size_t block = range.begin; block < range.end; block += Block::width) {
    std::uint64_t likely = Block(text.data() + block).equal(name.front()) &
                           Block(text.data() + block + last).equal(name.back()) &
                           ir::first_bits(range.end - block);
    for (; likely != 0; likely &= likely - 1) {
      const std::size_t at = block + std::countr_zero(likely);
      if (ends_name(text[at + name.size()]) && text.substr(at).starts_with(name) && !visit(at)) {
        return;
      }
    }
  }
}

/// The offset of the first start tag with this local name, and its prefix.
std::optional<std::pair<std::size_t, std::string>> find_start_tag(std::string_view text,
                                                                  std::size_t from,
                                                                  std::string_view name) {
  constexpr std::size_t longest_prefix = 32;
  std::optional<std::pair<std::size_t, std::string>> found;
  find_name(text, {from, text.size()}, name, [&](std::size_t at) {
    const std::string_view before = Range{at - std::min(at, longest_prefix), at}.in(text);
    const std::size_t bracket = before.find_last_of("<>/ ");
    if (bracket != std::string_view::npos && before[bracket] == '<' &&
        (before.back() == '<' || before.back() == ':')) {
      found.emplace(at - before.size() + bracket, before.substr(bracket + 1));
    }
    return !found;
  });
  return found;
}

std::vector<std::size_t> find_all_tags(std::string_view text, std::size_t from,
                                       std::string_view tag, std::size_t stretch) {
  std::vector<std::vector<std::size_t>> found((text.size() - from) / stretch + 1);
  tbb::parallel_for(std::size_t{0}, found.size(), [&](std::size_t i) {
    find_name(text, {from + i * stretch, from + (i + 1) * stretch}, tag, [&](std::size_t at) {
      found[i].push_back(at);
      return true;
    });
  });

  std::vector<std::size_t> all;
  for (const std::vector<std::size_t>& some : found) {
    all.insert(all.end(), some.begin(), some.end());
  }
  return all;
}

}  // namespace

XmlLists::XmlLists(const std::string& path, std::string_view text,
                   std::span<const XmlListName> names, Cutting cutting)
    : text_(text) {
  std::vector<Range> gaps;
  for (const XmlListName name : names) {
    if (std::optional<CutList> list = cut(name, gaps.empty() ? 0 : gaps.back().end, cutting)) {
      gaps.push_back({list->pieces.front().begin, list->pieces.back().end});
      lists_.push_back(std::move(*list));
    }
  }
  rest_ = std::make_unique<Xml>(path, text, gaps);
}

std::optional<XmlLists::CutList> XmlLists::cut(XmlListName name, std::size_t from,
                                               Cutting cutting) const {
  const auto start = cutting.applies_to(text_.size() - from)
                         ? find_start_tag(text_, from, name.list)
                         : std::nullopt;
  if (!start) {
    return std::nullopt;
  }
  const auto& [tag, prefix] = *start;
  const std::vector<std::size_t> members =
      find_all_tags(text_, tag, '<' + prefix + std::string(name.member), 8 * cutting.piece_bytes);
  if (members.empty()) {
    return std::nullopt;
  }

  Range content{end_of_tag(text_, tag), 0};
  find_name(text_, {members.back(), text_.size()}, "</" + prefix + std::string(name.list),
            [&](std::size_t at) {
              content.end = at;
              return false;
            });
  if (content.end <= content.begin || text_[content.begin - 2] == '/' ||
      !cutting.applies_to(content.size())) {
    return std::nullopt;
  }
  return CutList{tag, cut_into_pieces(text_, content, members, cutting)};
}

std::vector<XmlPiece> XmlLists::pieces_of(XmlNode list) {
  if (list.empty()) {
    return {};
  }
  const auto found = std::ranges::find(lists_, rest_->begin_of(list), &CutList::tag);
  if (found == lists_.end()) {
    return {{list, std::nullopt}};
  }

  found->is_taken = true;
  std::vector<XmlPiece> pieces;
  for (const Range range : found->pieces) {
    pieces.push_back({list, range});
  }
  return pieces;
}

void XmlLists::require_all_taken() const {
  if (!std::ranges::all_of(lists_, &CutList::is_taken)) {
    throw NeedsWholeFile();
  }
}

}  // namespace crosscheck::storage::formats
