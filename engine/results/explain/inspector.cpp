#include "engine/results/explain/inspector.h"

#include <algorithm>
#include <map>
#include <mutex>
#include <set>

#include <fmt/format.h>

#include "engine/eval/evaluator.h"
#include "engine/eval/thread_evaluators.h"
#include "engine/results/explain/content_digest.h"
#include "engine/results/explain/explainer.h"
#include "engine/results/explain/matches.h"
#include "ir/core/limits.h"

namespace crosscheck::engine {

/// What is worked out when it is first needed, and serves all tuples.
struct Inspector::Known {
  explicit Known(const storage::Corpus& corpus) : names(corpus) {}

  const ir::Reads& reads_of(const ir::Rule& rule) {
    const std::scoped_lock lock(mutex);
    return reads.try_emplace(&rule, rule).first->second;
  }

  RecordNames names;
  std::mutex mutex;
  std::map<const ir::Rule*, ir::Reads> reads;
};

/// One tuple, ready for this thread's evaluator.
class Inspector::Tuple {
 public:
  Tuple(const Inspector& inspector, const ir::RuleSignature& signature, Labels labels)
      : evaluator(inspector.result_.evaluators->local()),
        records(known(*inspector.result_.corpus, labels)),
        text(evaluator.values, inspector.known_->names, records),
        probe(evaluator, text),
        scratch_(evaluator.scratch),
        computed_(evaluator.values) {
    Word* words = evaluator.scratch.take<Word>(records.size());
    std::ranges::transform(records, words, &ValueText::Known::content);
    if (signature.takes_list()) {
      words[0] = evaluator.values.make(std::span<const Word>(words, records.size())).word;
    }
    auto* parameters = evaluator.scratch.take<Vector>(records.size());
    for (std::size_t i = 0; i < records.size(); ++i) {
      parameters[i] = {&words[i]};
    }
    frame = {1, parameters, evaluator.scratch.take<const Word*>(ir::max_variables)};
  }

  /// The rule's own records go by position, since two of them may have one content.
  std::string plain(const ir::Expr& expr) const {
    const Vector value = probe.evaluate(expr, frame);
    if (value.fault(0)) {
      return fmt::format("<{}>", ir::describe(value.fault(0).kind()));
    }
    if (expr.is(ir::Op::element) && expr[0].is(ir::Op::parameter)) {
      return std::string(records[probe.evaluate(expr[1], frame).words[0]].id);
    }
    if (!expr.is(ir::Op::parameter)) {
      return text.plain(*expr.type, value.words[0]);
    }

    std::string ids(records[expr.immediate].id);
    if (expr.type->is_collection()) {
      for (std::size_t i = 1; i < records.size(); ++i) {
        ids.append(", ").append(records[i].id);
      }
    }
    return ids;
  }

  /// Whether there are any; and as its parts, each with its message.
  Step details(const ir::RuleSignature& signature) const {
    const Vector list = probe.evaluate(*signature.details->body, frame);
    if (list.fault(0)) {
      return {signature.function->name, evaluator.values.world.program.describe(list.fault(0))};
    }
    Step all{signature.function->name, list.words[0] != 0 ? "true" : "false"};
    std::set<std::string_view> seen;
    for (const Word word : evaluator.values.words(list.words[0])) {
      const std::string_view entry = evaluator.values.text(word);
      if (const std::size_t end = entry.find(ir::detail_end); seen.insert(entry).second) {
        all.parts.push_back(
            {std::string(entry.substr(0, end)), std::string(entry.substr(end + 1))});
      }
    }
    return all;
  }

  Evaluator& evaluator;
  std::vector<ValueText::Known> records;
  ValueText text;
  Probe probe;
  Frame frame;

 private:
  static std::vector<ValueText::Known> known(const storage::Corpus& corpus, Labels labels) {
    std::vector<ValueText::Known> found;
    for (const std::string_view label : labels) {
      const storage::RowId row = corpus.owner(corpus.find_label(label));
      found.push_back({&corpus.type_of(row).type, to_word(corpus.content(row)), id_in(label)});
    }
    return found;
  }

  Scratch::Scope scratch_;
  Values::Scope computed_;
};

Inspector::Inspector(const CheckResult& result)
    : result_(result), known_(std::make_unique<Known>(*result.corpus)) {}

Inspector::~Inspector() = default;

const ir::RuleSignature* Inspector::signature_for(const ir::Rule& rule, Labels records) const {
  const storage::Corpus& corpus = *result_.corpus;
  std::vector<const ir::Type*> types;
  for (const std::string_view label : records) {
    const storage::RowId row = corpus.owner(corpus.find_label(label));
    types.push_back(row != storage::RowId::none ? &corpus.type_of(row).type : nullptr);
  }

  const auto found = std::ranges::find_if(rule.signatures, [&](const ir::RuleSignature& signature) {
    const std::vector<ir::Parameter>& parameters = signature.function->parameters;
    return signature.takes_list()
               ? !types.empty() &&
                     std::ranges::count(types, parameters[0].type->member) == std::ssize(types)
               : std::ranges::equal(types, parameters, {}, {}, &ir::Parameter::type);
  });
  return found != rule.signatures.end() && result_.evaluators ? &*found : nullptr;
}

std::string Inspector::message(const ir::Rule& rule, Labels records,
                               std::string_view detail) const {
  const auto has_message = [](const ir::RuleSignature& signature) {
    return !signature.message.empty() || signature.details != nullptr;
  };
  const ir::RuleSignature* signature =
      std::ranges::any_of(rule.signatures, has_message) ? signature_for(rule, records) : nullptr;
  if (signature == nullptr) {
    return {};
  }

  const Tuple tuple(*this, *signature, records);
  std::string message;
  if (signature->details != nullptr) {
    for (const Step& entry : tuple.details(*signature).parts) {
      message += entry.text != detail ? "" : (message.empty() ? "" : " ") + entry.value;
    }
  }
  for (const auto& [text, value] : signature->message) {
    message.append(text).append(value != nullptr ? tuple.plain(*value->body) : "");
  }
  return message;
}

std::optional<Step> Inspector::explain(const ir::Rule& rule, Labels records) const {
  const ir::RuleSignature* signature = signature_for(rule, records);
  if (signature == nullptr) {
    return std::nullopt;
  }
  const Tuple tuple(*this, *signature, records);
  return signature->details != nullptr
             ? tuple.details(*signature)
             : explain_expression(tuple.probe, *signature->function->body, tuple.frame);
}

std::string Inspector::digest(const ir::Rule& rule, Labels records) const {
  const ir::RuleSignature* signature = signature_for(rule, records);
  if (signature == nullptr) {
    return {};
  }

  const Tuple tuple(*this, *signature, records);
  ContentDigest digest(*result_.corpus, known_->reads_of(rule));
  for (const ValueText::Known& record : tuple.records) {
    digest.add_in_order(*record.type->record, record.content);
  }
  for (const auto& [label, match] :
       find_matches(tuple.probe, *signature->function->body, tuple.frame)) {
    digest.add_match(*match.type, match.content);
  }
  return digest.finish();
}

}  // namespace crosscheck::engine
