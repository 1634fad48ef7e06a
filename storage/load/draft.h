// What a reader makes of one piece of a file: rows and their tape, apart from the corpus.
//
// A reader adds a record and then sets its cells in any order; a cell that it leaves alone holds
// the field's default. One thread fills a draft. It can be cleared and used again.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ir/diagnostic.h"
#include "storage/corpus.h"

namespace crosscheck::storage {

/// An error or warning, worded only if it is shown: finding its column can take a pass over a file.
struct Remark {
  std::string topic;  ///< Of a warning: there is one for each topic in the corpus.
  std::function<Diagnostic()> word;
};

class Draft {
 public:
  using RowIndex = std::uint32_t;
  using CellIndex = std::uint32_t;

  /// Enough to go on with; a reader stops at this many.
  static constexpr std::size_t max_errors = 20;

  RowIndex add_record(const ir::RecordType& type, std::optional<std::string_view> id,
                      std::size_t line);
  void set_sentence(RowIndex row, std::string_view sentence);
  CellIndex field(RowIndex row, std::size_t index) const {
    return static_cast<CellIndex>(rows_[row].cells + 1 + index);
  }

  void set_boolean(CellIndex cell, bool value) { tape_[cell] = value ? 1 : 0; }
  void set_number(CellIndex cell, Word word);
  void set_string(CellIndex cell, std::string_view text) { strings_.add(cell, {}, text); }
  void set_link(CellIndex cell, const ir::RecordType& type, std::string_view id) {
    links_.add(cell, type.name, id);
  }
  void set_nested(CellIndex cell, RowIndex owner, RowIndex nested) {
    tape_[cell] = tape::nested_at(nested - owner);
    rows_[nested].is_nested = 1;
  }

  /// Returns the first of the cells to set: `count` members, or `count` keys and as many values.
  CellIndex set_collection(CellIndex cell, const ir::Type& type, std::size_t count);

  /// A record that cannot be used. The reader goes on with the next one.
  void add_error(std::function<Diagnostic()> word) { errors_.push_back({{}, std::move(word)}); }

  /// The file cannot be followed past this place.
  void add_fatal_error(std::function<Diagnostic()> word);

  /// Returns whether the topic is new to this draft; only then is it worth adding a warning.
  bool is_new_topic(const std::string& topic) { return topics_.insert(topic).second; }
  void add_warning(Remark remark) { warnings_.push_back(std::move(remark)); }

  bool should_stop() const { return has_fatal_error_ || errors_.size() >= max_errors; }
  bool has_fatal_error() const { return has_fatal_error_; }
  std::span<const Remark> errors() const { return errors_; }
  std::span<const Remark> warnings() const { return warnings_; }

  /// Puts the strings and labels into the corpus's pools, which completes the rows and the tape.
  /// Many drafts may do so at the same time.
  void intern(Corpus& corpus);

  std::span<const Row> rows() const { return rows_; }
  std::span<const Cell> tape() const { return tape_; }

  void clear();

 private:
  /// Texts that wait to be interned in one batch, each with the index of what it belongs to.
  class Pending {
   public:
    /// With a type's name, the text becomes a label.
    void add(std::uint32_t index, std::string_view type, std::string_view text);

    template <class Assign>
    void intern(Pool& pool, Assign assign);

    void clear();

   private:
    struct Entry {
      std::uint32_t index;
      std::uint32_t size;
    };

    std::vector<Entry> entries_;
    std::vector<char> bytes_;  // only grows
    std::size_t used_ = 0;
  };

  /// Adds cells, and points `cell` at them.
  CellIndex extend(CellIndex cell, std::size_t count);

  std::vector<Row> rows_;
  std::vector<Cell> tape_;
  Pending strings_;
  Pending links_;
  Pending labels_;

  std::vector<Remark> errors_;
  std::vector<Remark> warnings_;
  std::set<std::string> topics_;
  bool has_fatal_error_ = false;
};

}  // namespace crosscheck::storage
