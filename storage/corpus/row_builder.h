// What a reader makes of one piece of a file: rows and their tape, apart from the corpus.
//
// A reader adds a record and then sets its cells in any order; a cell that it leaves alone holds
// the field's default. One thread fills a row builder. It can be cleared and used again.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "ir/diagnostic.h"
#include "storage/corpus/corpus.h"
#include "storage/values/scratch.h"
#include "storage/values/short_bytes.h"

namespace crosscheck::storage {

/// An error or warning, worded only if it is shown: finding its column can take a pass over a file.
struct Remark {
  std::string topic;  ///< Of a warning: there is one for each topic in the corpus.
  std::function<Diagnostic()> word;
};

class RowBuilder {
 public:
  using RowIndex = std::uint32_t;
  using CellIndex = std::uint32_t;

  /// Enough to go on with; a reader stops at this many.
  static constexpr std::size_t max_errors = 20;

  /// So many are shown. One more tells that there are others, and the rest need not be made.
  static constexpr std::size_t max_warnings = 200;

  explicit RowBuilder(bool keeps_sentences = true) : keeps_sentences_(keeps_sentences) {}

  RowIndex add_record(const ir::RecordType& type, std::optional<std::string_view> id, Range range);
  void set_end(RowIndex row, std::size_t end) { ranges_[row].end = end; }

  void set_sentence(RowIndex row, std::string_view sentence);

  /// The sentence is the text of a string field, and takes no room of its own.
  void share_sentence(RowIndex row, std::size_t field) {
    tape_[rows_[row].cells] = tape::sentence_in_field | static_cast<Cell>(1 + field);
  }
  CellIndex field(RowIndex row, std::size_t index) const {
    return static_cast<CellIndex>(rows_[row].cells + 1 + index);
  }

  void set_boolean(CellIndex cell, bool value) { tape_[cell] = value ? 1 : 0; }
  void set_number(CellIndex cell, Word word);

  /// The first needs the text to last until `intern`; the second copies it.
  void set_string_view(CellIndex cell, std::string_view text) { strings_.add(cell, text); }
  void set_string(CellIndex cell, std::string_view text) { strings_.add(cell, keep(text)); }

  void set_link(CellIndex cell, const ir::RecordType& type, std::string_view id) {
    links_.add(cell, label_of(type, id));
  }
  void set_nested(CellIndex cell, RowIndex owner, RowIndex nested) {
    tape_[cell] = tape::nested_at(nested - owner);
    rows_[nested].is_nested = 1;
  }

  /// Returns the first of the cells to set: `count` members, or `count` keys and as many values.
  CellIndex set_collection(CellIndex cell, const ir::Type& type, std::size_t count) {
    if (count == 0) {
      return cell;
    }
    const CellIndex first = extend(cell, 1 + count * (type.mapped != nullptr ? 2 : 1));
    tape_[first] = static_cast<Cell>(count);
    return first + 1;
  }

  /// Lengthens a list or set whose cells are the last on the tape.
  void add_member(CellIndex collection) {
    ++tape_[collection + tape_[collection]];
    take_cells(1);
  }

  /// A state to go back to.
  struct Mark {
    std::size_t rows;
    std::size_t cells;
    std::array<std::size_t, 3> pending;
  };

  Mark mark() const {
    return {rows_.size(), cells_, {strings_.size(), links_.size(), labels_.size()}};
  }
  void rewind(const Mark& mark);

  /// A record that cannot be used. The reader goes on with the next one.
  void add_error(std::function<Diagnostic()> word) { errors_.push_back({{}, std::move(word)}); }

  /// The file cannot be followed past this place.
  void add_fatal_error(std::function<Diagnostic()> word);

  /// Returns whether a warning on the topic is worth adding: it is new here, and could be shown.
  bool is_new_topic(const std::string& topic) {
    return topics_.size() <= max_warnings && topics_.insert(topic).second;
  }
  void add_warning(Remark remark) { warnings_.push_back(std::move(remark)); }

  bool should_stop() const { return has_fatal_error_ || errors_.size() >= max_errors; }
  bool has_fatal_error() const { return has_fatal_error_; }
  std::span<const Remark> errors() const { return errors_; }
  std::span<const Remark> warnings() const { return warnings_; }

  /// Gives each row its place. Where the records were added in the order of the text, so are the
  /// offsets that `point_at` is asked for.
  template <class PointAt>
  void locate(std::uint32_t section, PointAt&& point_at) {
    std::vector<RowIndex> open;
    const auto close_before = [&](std::size_t offset) {
      for (; !open.empty() && ranges_[open.back()].end <= offset; open.pop_back()) {
        rows_[open.back()].region.end = point_at(ranges_[open.back()].end);
      }
    };
    for (RowIndex row = 0; row < rows_.size(); ++row) {
      close_before(ranges_[row].begin);
      rows_[row].section = section;
      rows_[row].region.start = point_at(ranges_[row].begin);
      open.push_back(row);
    }
    close_before(std::string_view::npos);
  }

  /// Puts the strings and labels into the corpus's pools, which completes the rows and the tape.
  /// Many builders may do so at the same time.
  void intern(Corpus& corpus);

  std::span<const Row> rows() const { return rows_; }
  std::span<const Cell> tape() const { return {tape_.data(), cells_}; }

  void clear();

 private:
  /// Texts that wait to be interned in one batch, each with the index of what it belongs to.
  class Pending {
   public:
    std::size_t size() const { return texts_.size(); }

    void add(std::uint32_t index, std::string_view text) {
      indexes_.push_back(index);
      texts_.push_back(text);
    }

    /// Moves those for which `is_chosen(index, text)` holds to the end of `others`.
    template <class IsChosen>
    void move_to(Pending& others, IsChosen is_chosen);

    /// Both call `assign(index, number)` for each.
    template <class Assign>
    void intern(Pool& pool, Assign assign);
    template <class Assign>
    void copy(Pool& pool, Assign assign);

    void keep_first(std::size_t count);

   private:
    std::vector<std::uint32_t> indexes_;
    std::vector<std::string_view> texts_;
    std::vector<ValueId> ids_;
  };

  std::string_view keep(std::string_view text) {
    char* const kept = texts_.take<char>(text.size());
    return {kept, copy_bytes(kept, text)};
  }

  std::string_view label_of(const ir::RecordType& type, std::string_view id) {
    char* const label = texts_.take<char>(type.name.size() + 1 + id.size());
    char* const at = copy_bytes(label, type.name);
    *at = '@';
    return {label, copy_bytes(at + 1, id)};
  }

  /// Returns the first of them.
  CellIndex take_cells(std::size_t count) {
    if (cells_ + count > tape_.size()) {
      tape_.resize(2 * (cells_ + count));
    }
    return static_cast<CellIndex>(std::exchange(cells_, cells_ + count));
  }

  /// Takes cells, and points `cell` at them.
  CellIndex extend(CellIndex cell, std::size_t count) {
    const CellIndex first = take_cells(count);
    tape_[cell] = first - cell;
    return first;
  }

  void set_defaults(RowIndex row, const ir::RecordType& type);
  void set_plain_texts_aside(const Corpus& corpus);

  bool keeps_sentences_;
  std::vector<Row> rows_;
  std::vector<Range> ranges_;  // by row
  std::vector<Cell> tape_;     // only grows, and is zero from `cells_` on
  std::size_t cells_ = 0;
  Pending strings_;
  Pending links_;
  Pending labels_;
  Pending plain_texts_;                           // taken out of the strings, to be copied instead
  std::vector<std::uint8_t> copied_from_length_;  // by cell
  Scratch texts_;                                 // of the pending that had to be copied

  std::vector<Remark> errors_;
  std::vector<Remark> warnings_;
  std::set<std::string> topics_;
  bool has_fatal_error_ = false;
};

}  // namespace crosscheck::storage
