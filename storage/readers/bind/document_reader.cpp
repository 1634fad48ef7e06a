#include "storage/readers/bind/document_reader.h"

#include <algorithm>
#include <set>

#include <fmt/format.h>
#include <oneapi/tbb/parallel_for.h>

#include "ir/base/wording.h"
#include "ir/source/source.h"
#include "storage/readers/bind/piece_binder.h"

namespace crosscheck::storage {
namespace {

class DocumentReader final : public Reader {
 public:
  DocumentReader(std::unique_ptr<Document> document, std::vector<const DataSource*> sources,
                 const ir::Model& model)
      : document_(std::move(document)),
        sources_(std::move(sources)),
        model_(model),
        layout_(hash_bytes(document_->layout, hash_bytes(document_->format))),
        states_(document_->pieces.size()),
        is_alone_(std::ranges::count_if(document_->pieces, [](const DocumentPiece& piece) {
                    return piece.sheet.has_value();
                  }) == 1) {}

  std::size_t pieces() const override { return states_.size(); }

  std::optional<Digest> digest_of(std::size_t index) const override {
    const DocumentPiece& piece = document_->pieces[index];
    if (piece.bytes.empty()) {
      return std::nullopt;
    }
    const Hash sheet =
        piece.sheet ? hash_bytes(document_->sheets[*piece.sheet].name, *piece.sheet) : 0;
    return storage::digest_of(piece.bytes, hash_combine(hash_combine(layout_, sheet), piece.role));
  }

  Point start_of(std::size_t index) const override {
    const DocumentPiece& piece = document_->pieces[index];
    return piece.sheet ? document_->sheets[*piece.sheet].point_at(piece.range.begin) : Point();
  }

  void recall(std::size_t piece, std::string_view memo) override { states_[piece].recalled = memo; }

  std::vector<std::size_t> next_round() override {
    std::vector<std::size_t> round =
        std::exchange(has_begun_, true) ? std::vector<std::size_t>() : begin();
    if (round.empty()) {
      gather();
      round = pieces_where([&](std::size_t piece) { return !is_right(piece); });
    }

    std::size_t shared_bytes = 0;
    for (std::size_t piece = 0; piece < pieces(); ++piece) {
      shared_bytes +=
          std::ranges::binary_search(round, piece) ? 0 : states_[piece].memo.shared_bytes;
    }
    document_->restart_shared(shared_bytes);
    return round;
  }

  void read(std::size_t index, Batch& batch, RowBuilder& row_builder) override {
    const DocumentPiece& piece = document_->pieces[index];
    const Records records = document_->records_of(index, batch);
    PieceMemo& memo = states_[index].fresh.emplace();
    memo.context = context_of(index);
    memo.shared_bytes = batch.shared_bytes;
    memo.warnings = std::move(batch.warnings);
    if (records.all.empty()) {
      return;
    }

    memo.records = records.all.size();
    memo.first_record = records.all.front().range.begin - piece.range.begin;
    memo.has_keys = !records.all.front().text.empty();
    for (const DocumentColumn& column : records.used_columns()) {
      memo.columns.add(column);
    }

    PieceSetting setting{*document_,
                         piece,
                         sources_,
                         model_,
                         facts_ ? *bindings_[*piece.sheet] : guess_bindings(index, memo),
                         facts_ ? &*facts_ : nullptr,
                         is_alone_,
                         std::nullopt};
    if (facts_ || index == 0 || is_alone_) {
      setting.records_before = states_[index].records_before;
    }
    bind_piece(setting, records, batch, memo, row_builder);
  }

  void finish(std::vector<Remark>& warnings) override {
    std::set<std::string> said;
    for (const State& state : states_) {
      std::ranges::copy_if(
          state.memo.warnings, std::back_inserter(document_->warnings),
          [&](const Diagnostic& each) { return said.insert(each.message).second; });
    }
    for (const DataSource* source : sources_) {
      check_sheet_names(*source);
    }
    for (std::size_t sheet = 0; sheet < document_->sheets.size(); ++sheet) {
      finish_sheet(sheet);
    }

    for (const Diagnostic& warning : document_->warnings) {
      // What is said of a type's field is said once for all files.
      const std::string topic =
          warning.message.starts_with('\'') ? warning.message : warning.path + warning.message;
      warnings.push_back({topic, [&warning] { return warning; }});
    }
  }

  std::string memo_of(std::size_t piece) const override {
    if (document_->pieces[piece].bytes.empty()) {
      return {};
    }
    return Packer().text(document_->notes_of(piece)).text(states_[piece].memo.pack()).bytes;
  }

  std::vector<std::string> sections() const override {
    std::vector<std::string> names;
    for (const Sheet& sheet : document_->sheets) {
      names.push_back(sheet.is_section ? sheet.name : "");
    }
    return names;
  }

 private:
  struct State {
    std::optional<std::string_view> recalled;
    PieceMemo memo;
    std::optional<PieceMemo> fresh;  // of this round, in which other pieces still use `memo`
    std::size_t records_before = 0;  // in its sheet
  };

  template <class Holds>
  std::vector<std::size_t> pieces_where(Holds holds) const {
    std::vector<std::uint8_t> is_chosen(pieces());
    tbb::parallel_for(std::size_t{0}, pieces(),
                      [&](std::size_t piece) { is_chosen[piece] = holds(piece) ? 1 : 0; });
    std::vector<std::size_t> chosen;
    for (std::size_t piece = 0; piece < pieces(); ++piece) {
      chosen.insert(chosen.end(), is_chosen[piece], piece);
    }
    return chosen;
  }

  /// Returns the pieces that have no memo, or whose memo holds for another context.
  std::vector<std::size_t> begin() {
    std::vector<std::optional<std::string>> notes(pieces());
    tbb::parallel_for(std::size_t{0}, pieces(), [&](std::size_t piece) {
      if (State& state = states_[piece]; state.recalled) {
        Unpacker packed(*state.recalled);
        notes[piece] = packed.text();
        state.memo = PieceMemo::unpack(packed.text());
      }
    });
    document_->connect(std::move(notes));

    return pieces_where([&](std::size_t piece) {
      return !states_[piece].recalled || states_[piece].memo.context != context_of(piece);
    });
  }

  Hash context_of(std::size_t piece) const {
    return document_->parser ? document_->parser->context_of(piece, document_->notes_of(piece)) : 0;
  }

  /// With the columns of its header, if it has one, and as if the piece were its first.
  SheetColumns start_columns(std::size_t index, const PieceMemo& memo) const {
    const DocumentPiece& piece = document_->pieces[index];
    const Sheet& sheet = document_->sheets[*piece.sheet];
    SheetColumns columns{.document = *document_,
                         .sheet = sheet,
                         .has_keys = memo.has_keys,
                         .first_line = sheet.point_at(piece.range.begin + memo.first_record).line};
    for (const std::string& name : sheet.header) {
      columns.columns.add(name);
    }
    return columns;
  }

  static void add_columns(const ColumnTable& more, ColumnTable& columns) {
    for (ColumnId id = 0; id < more.size(); ++id) {
      columns.add(more[id]);
    }
  }

  /// Pieces with the same columns share them.
  SheetBindings& guess_bindings(std::size_t piece, const PieceMemo& memo) {
    SheetColumns columns = start_columns(piece, memo);
    add_columns(memo.columns, columns.columns);
    Packer key;
    key.number(*document_->pieces[piece].sheet).number(memo.has_keys ? 1 : 0);
    for (ColumnId id = 0; id < columns.columns.size(); ++id) {
      key.text(columns.columns[id].name).number(columns.columns[id].is_extra ? 1 : 0);
    }

    const std::scoped_lock lock(guessing_);
    return guesses_.try_emplace(storage::digest_of(key.bytes), std::move(columns), sources_, model_)
        .first->second;
  }

  /// Puts together what all the pieces have shown.
  void gather() {
    std::vector<const Facts*> facts;
    for (State& state : states_) {
      if (state.fresh) {
        // A piece that is read again mostly tells the same. The table then keeps its index, which
        // points into the old facts.
        if (state.fresh->facts == state.memo.facts) {
          state.fresh->facts = std::move(state.memo.facts);
        } else {
          facts_.reset();
        }
        state.memo = *std::exchange(state.fresh, std::nullopt);
      }
      facts.push_back(&state.memo.facts);
    }
    if (!facts_) {
      facts_.emplace(std::move(facts));
    }
    if (bindings_.empty()) {
      gather_columns();
    }
  }

  /// They depend on no guess, so the first round decides them.
  void gather_columns() {
    std::vector<std::optional<SheetColumns>> sheets(document_->sheets.size());
    std::vector<std::size_t> records(sheets.size());
    pieces_of_sheet_.resize(sheets.size());
    for (std::size_t piece = 0; piece < pieces(); ++piece) {
      const PieceMemo& memo = states_[piece].memo;
      if (const std::optional<std::size_t> sheet = document_->pieces[piece].sheet;
          memo.records > 0) {
        add_columns(
            memo.columns,
            (sheets[*sheet] ? *sheets[*sheet] : sheets[*sheet].emplace(start_columns(piece, memo)))
                .columns);
        states_[piece].records_before =
            std::exchange(records[*sheet], records[*sheet] + memo.records);
        pieces_of_sheet_[*sheet].push_back(piece);
      }
    }

    bindings_.resize(sheets.size());
    for (std::size_t sheet = 0; sheet < sheets.size(); ++sheet) {
      if (std::optional<SheetColumns>& columns = sheets[sheet]) {
        add_columns(columns->columns, all_columns_);
        columns->may_be_misspelt = [this](const std::string& name) {
          return !all_columns_.find(name);
        };
        bindings_[sheet] = std::make_unique<SheetBindings>(std::move(*columns), sources_, model_);
      }
    }
  }

  /// Whether the piece was read with what holds for the whole file.
  bool is_right(std::size_t piece) const {
    const State& state = states_[piece];
    const PieceMemo& memo = state.memo;
    const auto is_same_binding = [&](const PieceMemo::UsedBinding& used) {
      return bindings_[*document_->pieces[piece].sheet]->hash_for_columns(used.key, memo.columns) ==
             used.hash;
    };
    return memo.is_written &&
           memo.records_before.value_or(state.records_before) == state.records_before &&
           std::ranges::all_of(memo.bindings, is_same_binding) && memo.answers.agree_with(*facts_);
  }

  /// In a tree, a list that is empty leaves no sheet.
  void check_sheet_names(const DataSource& source) {
    std::vector<std::string> names;
    for (const Sheet& sheet : document_->sheets) {
      names.push_back(sheet.name);
    }

    for (const std::string& name : source.sheets) {
      const DataSource one{.sheets = {name}};
      if (names.empty() || std::ranges::any_of(document_->sheets, [&](const Sheet& sheet) {
            return takes_sheet(one, sheet);
          })) {
        continue;
      }
      if (document_->format == "xlsx") {
        throw InputError(ir::error_in(document_->path, fmt::format("there is no sheet '{}'", name),
                                      ir::suggest(name, names, "the sheets are", "")));
      }
      document_->warnings.push_back(ir::as_warning(
          ir::error_in(document_->path, fmt::format("there are no records under '{}'", name),
                       "correct 'sheets' in the file's source, or remove it")));
    }
  }

  void finish_sheet(std::size_t sheet) {
    std::set<BindingKey> used;
    std::size_t nameless = 0;
    Datum first_nameless;
    for (const std::size_t piece : pieces_of_sheet_[sheet]) {
      const PieceMemo& memo = states_[piece].memo;
      if (memo.failure) {
        throw InputError(*memo.failure);
      }
      for (const auto& [key, hash] : memo.bindings) {
        if (used.insert(key).second) {
          std::ranges::copy((*bindings_[sheet])[key].warnings,
                            std::back_inserter(document_->warnings));
        }
      }
      if (const std::size_t start = document_->pieces[piece].range.begin; nameless == 0) {
        first_nameless.range = {start + memo.first_nameless.begin, start + memo.first_nameless.end};
      }
      nameless += memo.nameless;
    }
    if (nameless > 0) {
      report_nameless(document_->sheets[sheet], first_nameless, nameless);
    }
  }

  /// Tables have such rows for headings, notes and totals.
  void report_nameless(const Sheet& sheet, const Datum& first, std::size_t count) {
    if (sheet.header_line == 0) {
      throw InputError(document_->error_at(sheet, first, "this record has no ID",
                                           "add one, or set numbered = true in the file's source"));
    }
    document_->warnings.push_back(ir::as_warning(document_->error_at(
        sheet, sheet.point_at(first.range.begin).line,
        count == 1 ? "this row has no ID, so it is not checked"
                   : fmt::format("this row and {} more have no ID, so they are not checked",
                                 ir::with_commas(count - 1)),
        "give a requirement an ID, or set numbered = true in the file's source")));
  }

  std::unique_ptr<Document> document_;
  std::vector<const DataSource*> sources_;
  const ir::Model& model_;
  Hash layout_;
  std::vector<State> states_;  // by piece
  bool is_alone_;              // one piece has all the records
  bool has_begun_ = false;

  // For the first round.
  std::mutex guessing_;
  std::map<Digest, SheetBindings> guesses_;

  // Of the whole file, after that round.
  std::optional<FactTable> facts_;
  std::vector<std::unique_ptr<SheetBindings>> bindings_;   // by sheet, if it has records
  std::vector<std::vector<std::size_t>> pieces_of_sheet_;  // those with records
  ColumnTable all_columns_;
};

}  // namespace

std::vector<std::string> wanted_columns(std::span<const DataSource* const> sources,
                                        const ir::Model& model) {
  std::vector<std::string> names;
  for (const DataSource* source : sources) {
    for (const auto& [field, columns] : source->columns) {
      names.insert(names.end(), columns.begin(), columns.end());
    }
    for (const ir::RecordType& type : model.records()) {
      if (source->type.empty() || source->type == type.name) {
        std::ranges::move(type.field_names(), std::back_inserter(names));
      }
    }
  }
  return names;
}

std::unique_ptr<Reader> bind_document(std::unique_ptr<Document> document,
                                      std::vector<const DataSource*> sources,
                                      const ir::Model& model) {
  return std::make_unique<DocumentReader>(std::move(document), std::move(sources), model);
}

}  // namespace crosscheck::storage
