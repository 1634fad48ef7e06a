// Writes parsed records into a row builder, checking each value against the model.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "ir/source/source.h"
#include "storage/corpus/row_builder.h"
#include "storage/readers/json/framing.h"
#include "storage/readers/json/spelling.h"

namespace crosscheck::storage::json {

/// An object and its text. The address of its first key names it: simdjson stores keys in order.
using ObjectRange = std::pair<const char*, Range>;

class Decoder {
 public:
  /// The source's path and text must outlive the row builder's remarks.
  Decoder(const ir::Model& model, const ir::SourceView& source, RowBuilder& row_builder)
      : model_(model), headers_(model), source_(source), row_builder_(row_builder) {}

  /// `element` was parsed from `frame`. What is wrong with it becomes the row builder's remarks.
  void decode(const Frame& frame, simdjson::dom::element element);

 private:
  /// Where a value goes, and for messages, whose it is.
  struct Target {
    const ir::Type& type;
    RowBuilder::CellIndex cell;
    RowBuilder::RowIndex row;
    const ir::RecordType& owner;
    const ir::Field& field;

    Target part(const ir::Type& part_type, std::size_t part_cell) const {
      return {part_type, static_cast<RowBuilder::CellIndex>(part_cell), row, owner, field};
    }
  };

  RowBuilder::RowIndex record(const Value& value, const RecordHeader& header);
  void fields(const Value& object, const RecordHeader& header, RowBuilder::RowIndex row);
  void unknown_field(const Value& value, std::string_view key, const ir::RecordType& type);
  void id_field(const Value& value, const RecordHeader& header);

  void value(const Value& value, const Target& target);
  bool scalar(const Value& value, const Target& target);
  bool reference(const Value& value, const Target& target);
  bool sequence(const Value& value, const Target& target);
  bool map(const Value& value, const Target& target);
  void map_entries(const Value& entries, const Target& target);
  void member(const Value& value, const Target& target);

  [[noreturn]] static void refuse(const Value& value, const Target& target);
  void warn_once(const std::string& topic, const std::function<Complaint()>& complain);
  Range range_of(const Value& value);
  std::function<Diagnostic()> worded(Complaint complaint);

  const ir::Model& model_;
  HeaderReader headers_;
  ir::SourceView source_;
  RowBuilder& row_builder_;

  Frame frame_{};
  simdjson::dom::element root_;
  std::vector<ObjectRange> object_ranges_;  // of the frame; found when one inside it is needed

  // Of the frame. The first of its remarks to be worded makes it, for all of them.
  std::shared_ptr<std::optional<Outline>> outline_;
};

}  // namespace crosscheck::storage::json
