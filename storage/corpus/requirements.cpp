#include "storage/corpus/requirements.h"

#include <algorithm>

namespace crosscheck::storage {
namespace {

std::string_view text_of(LabelId label, const Pool& texts) {
  return texts.bytes(static_cast<ValueId>(label));
}

std::size_t count_before(std::span<const LabelId> in_order, LabelId label, const Pool& texts) {
  const auto text = [&](LabelId each) { return text_of(each, texts); };
  return static_cast<std::size_t>(std::ranges::lower_bound(in_order, text(label), {}, text) -
                                  in_order.begin());
}

}  // namespace

std::optional<RecordId> Requirements::find(LabelId wanted, const Pool& texts) const {
  const std::size_t number = count_before({labels.data(), loaded}, wanted, texts);
  if (number < loaded && labels[number] == wanted) {
    return static_cast<RecordId>(number);
  }

  const auto found =
      std::ranges::lower_bound(appended_in_order, text_of(wanted, texts), {},
                               [&](RecordId record) { return text_of(label(record), texts); });
  return found != appended_in_order.end() && label(*found) == wanted ? std::optional(*found)
                                                                     : std::nullopt;
}

void Requirements::append(std::span<const Newcomer> newcomers, const Pool& texts) {
  if (newcomers.empty()) {
    return;
  }

  for (const Newcomer& newcomer : newcomers) {
    const auto record = static_cast<RecordId>(labels.size());
    labels.push_back(newcomer.label);
    contents.push_back(ContentId::null);
    of_type[newcomer.type].appended.push_back(record);
    appended_in_order.push_back(record);
    appended_ranks.push_back(Rank{count_before({labels.data(), loaded}, newcomer.label, texts)}
                             << 32U);
  }

  const auto order = [&](RecordId record) {
    return std::pair(rank(record) >> 32U, text_of(label(record), texts));
  };
  const auto first_new = appended_in_order.end() - std::ssize(newcomers);
  std::ranges::sort(first_new, appended_in_order.end(), {}, order);
  std::ranges::inplace_merge(appended_in_order, first_new, {}, order);

  for (std::size_t place = 0; place < appended_in_order.size(); ++place) {
    Rank& ranked = appended_ranks[static_cast<std::size_t>(appended_in_order[place]) - loaded];
    ranked = ranked >> 32U << 32U | place;
  }
}

}  // namespace crosscheck::storage
