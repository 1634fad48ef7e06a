#include "storage/readers/json/json_reader.h"

#include <new>
#include <span>
#include <utility>

#include <fmt/core.h>
#include <simdjson.h>

#include "storage/readers/json/decoder.h"
#include "storage/readers/json/framing.h"
#include "storage/readers/json/shortcut.h"
#include "storage/readers/text/file_text.h"
#include "storage/readers/text/line_index.h"

namespace crosscheck::storage::json {
namespace {

namespace dom = simdjson::dom;

static_assert(PaddedText::padding >= simdjson::SIMDJSON_PADDING &&
              PaddedText::padding > Marks::width);

// Records are parsed many at a time, as one array, but few enough for the tree to stay in cache.
constexpr std::size_t group_bytes = 1 << 15;

class PieceReader final : public FrameSink {
 public:
  PieceReader(const ir::Model& model, const ir::SourceView& source, bool takes_shortcuts,
              RowBuilder& row_builder)
      : source_(source),
        row_builder_(row_builder),
        takes_shortcuts_(takes_shortcuts),
        shortcut_(model, source.text, row_builder),
        decoder_(model, source, row_builder) {}

  /// Records stay in order, so once one needs the decoder, the rest of its group goes there too.
  bool read_unframed(std::size_t& offset) override {
    return takes_shortcuts_ && frames_.empty() && shortcut_.read(offset);
  }

  void add(const Frame& frame) override {
    frames_.push_back(frame);
    if (frame.end - frames_.front().begin >= group_bytes) {
      flush();
    }
  }

  void finish(const std::optional<SyntaxProblem>& problem) {
    flush();
    if (problem && !row_builder_.should_stop()) {
      report(*problem);
    }
  }

 private:
  void flush() {
    if (!frames_.empty() && !row_builder_.should_stop()) {
      read_group(frames_);
    }
    frames_.clear();
  }

  void read_group(std::span<const Frame> frames) {
    group_.assign(1, '[');
    for (const Frame& frame : frames) {
      group_.append(source_.text, frame.begin, frame.end - frame.begin).push_back(',');
    }
    group_.back() = ']';

    dom::array records;
    if (parse_group(records) != simdjson::SUCCESS) {
      for (std::size_t i = 0; i < frames.size() && !row_builder_.should_stop(); ++i) {
        read_with_care(frames[i]);
      }
      return;
    }

    const Frame* frame = frames.data();
    for (const dom::element record : records) {
      decoder_.decode(*frame++, record);
    }
  }

  /// simdjson says neither where nor why it fails, and fails on some valid numbers.
  void read_with_care(const Frame& frame) {
    const Outline outline(source_.text, frame.begin);
    if (outline.problem()) {
      report(*outline.problem());
      return;
    }

    group_ = fmt::format("[{}]", outline.with_long_integers_as_floats());
    dom::array records;
    if (const simdjson::error_code error = parse_group(records); error != simdjson::SUCCESS) {
      report({frame.begin,
              fmt::format("cannot read this record: {}", simdjson::error_message(error)),
              {}});
    } else {
      decoder_.decode(frame, *records.begin());
    }
  }

  simdjson::error_code parse_group(dom::array& records) {
    const std::size_t size = group_.size();
    if (size > parser_.capacity() &&
        parser_.allocate(2 * size, max_depth + 2) == simdjson::MEMALLOC) {
      throw std::bad_alloc();
    }
    group_.append(simdjson::SIMDJSON_PADDING, ' ');
    return parser_.parse(group_.data(), size, false).get(records);
  }

  void report(const SyntaxProblem& problem) {
    row_builder_.add_fatal_error([source = source_, problem] {
      return ir::error_at(source, problem.offset, 1, problem.message, problem.help);
    });
  }

  ir::SourceView source_;
  RowBuilder& row_builder_;
  bool takes_shortcuts_;
  Shortcut shortcut_;
  Decoder decoder_;
  std::vector<Frame> frames_;
  dom::parser parser_;
  std::string group_;
};

/// No piece depends on another, so one round reads them all.
class JsonReader final : public Reader {
 public:
  JsonReader(std::string_view path, std::string_view text, const ir::Model& model, Cutting cutting)
      : path_(path), text_(text), model_(model), framing_(text, cutting), is_read_(pieces()) {
    if (pieces() > 1) {
      lines_.emplace(text);
    }
  }

  std::size_t pieces() const override { return framing_.pieces().size(); }

  std::optional<Digest> digest_of(std::size_t piece) const override {
    if (pieces() == 1) {
      return std::nullopt;
    }
    const bool is_first = piece == 0;
    const bool is_last = piece + 1 == pieces();
    return storage::digest_of(
        framing_.pieces()[piece].in(text_),
        (framing_.is_array() ? 4 : 0) + (is_first ? 2 : 0) + (is_last ? 1 : 0));
  }

  Point start_of(std::size_t piece) const override {
    return lines_ ? lines_->point_at(framing_.pieces()[piece].begin) : Point();
  }

  void recall(std::size_t piece, std::string_view /*memo*/) override { is_read_[piece] = true; }

  std::vector<std::size_t> next_round() override {
    std::vector<std::size_t> round;
    for (std::size_t piece = 0; piece < pieces(); ++piece) {
      if (!is_read_[piece]) {
        round.push_back(piece);
      }
    }
    is_read_.assign(pieces(), true);
    return round;
  }

  void read(std::size_t piece, Batch& /*batch*/, RowBuilder& row_builder) override {
    const Range range = framing_.pieces()[piece];
    PieceReader reader(model_, {path_, text_, range.begin, start_of(piece).line},
                       simdjson::validate_utf8(range.in(text_)), row_builder);
    reader.finish(framing_.frame(piece, reader));
    if (row_builder.errors().empty()) {
      row_builder.locate(0, lines_ ? Locator(*lines_) : Locator(text_));
    }
  }

 private:
  std::string_view path_;
  std::string_view text_;
  const ir::Model& model_;
  Framing framing_;
  std::optional<LineIndex> lines_;
  std::vector<bool> is_read_;
};

}  // namespace

std::unique_ptr<Reader> open(std::string_view path, std::string_view text, const ir::Model& model,
                             Cutting cutting) {
  return std::make_unique<JsonReader>(path, text, model, cutting);
}

}  // namespace crosscheck::storage::json
