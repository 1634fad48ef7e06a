#include "ir/passes/reads.h"

#include <set>
#include <unordered_map>
#include <utility>

namespace crosscheck::ir {

/// Gives each expression a node, and unites the nodes between which a value flows.
class Reads::Analysis {
 public:
  explicit Analysis(Reads& reads) : reads_(reads) {}

  void run(const Rule& rule, Of parts) {
    for (const RuleSignature& signature : rule.signatures) {
      add_roots(*signature.function);
      if (signature.details != nullptr) {
        add_roots(*signature.details);
      }
      for (const MessagePart& part : signature.message) {
        if (part.value != nullptr && parts == Of::body_and_message) {
          add_roots(*part.value);
        }
      }
    }

    while (!unread_.empty()) {
      const Function* function = unread_.back();
      unread_.pop_back();
      Frame& frame = frames_.at(function);
      unite(frame.result, visit(*function->body, frame));
    }
    collect_reachable();
  }

 private:
  struct Frame {
    std::vector<ReadNode*> parameters;
    ReadNode* result = nullptr;
    std::map<Word, ReadNode*> locals;
  };

  ReadNode* make(const Type& type) {
    const std::size_t parts = type.record != nullptr ? type.record->fields.size() : 2;
    return &reads_.storage_.emplace_back(ReadNode{&type, false, std::vector<ReadNode*>(parts)});
  }

  void add_roots(const Function& function) {
    for (ReadNode* parameter : frame_of(function).parameters) {
      add_root(parameter->type->is_collection() ? part(parameter, 0) : parameter);
    }
  }

  void add_root(ReadNode* record) {
    unite(reads_.roots_.try_emplace(record->type->record, record).first->second, record);
  }

  ReadNode* leader(ReadNode* node) {
    ReadNode* found = node;
    while (united_with_.contains(found)) {
      found = united_with_.at(found);
    }
    while (node != found) {
      node = std::exchange(united_with_.at(node), found);
    }
    return found;
  }

  ReadNode* part(ReadNode* whole, std::size_t index) {
    ReadNode*& slot = leader(whole)->parts[index];
    if (slot == nullptr) {
      const Type& type = *whole->type;
      const Type* of_collection = index == 0 ? type.member : type.mapped;
      slot = make(type.record != nullptr ? *type.record->fields[index].type : *of_collection);
    }
    return slot;
  }

  ReadNode* unite(ReadNode* first, ReadNode* second) {
    for (std::vector pending{std::pair(first, second)}; !pending.empty();) {
      ReadNode* kept = leader(pending.back().first);
      ReadNode* merged = leader(pending.back().second);
      pending.pop_back();
      if (kept == merged) {
        continue;
      }

      united_with_.emplace(merged, kept);
      kept->is_compared |= merged->is_compared;
      for (std::size_t i = 0; i < kept->parts.size(); ++i) {
        if (kept->parts[i] == nullptr) {
          kept->parts[i] = merged->parts[i];
        } else if (merged->parts[i] != nullptr) {
          pending.emplace_back(kept->parts[i], merged->parts[i]);
        }
      }
    }
    return first;
  }

  void compare(ReadNode* node) { leader(node)->is_compared = true; }

  Frame& frame_of(const Function& function) {
    const auto [entry, is_new] = frames_.try_emplace(&function);
    if (is_new) {
      for (const Parameter& parameter : function.parameters) {
        entry->second.parameters.push_back(make(*parameter.type));
      }
      entry->second.result = make(*function.result);
      unread_.push_back(&function);
    }
    return entry->second;
  }

  ReadNode* visit(const Expr& expr, Frame& frame) {
    if (expr.is(Op::parameter) || expr.is(Op::local)) {
      return expr.is(Op::local) ? frame.locals.at(expr.immediate)
                                : frame.parameters[expr.immediate];
    }

    if (expr.is_loop()) {
      return loop(expr, frame);
    }

    std::vector<ReadNode*> operands;
    for (const Expr* operand : expr.operands) {
      operands.push_back(visit(*operand, frame));
    }
    return apply(expr, operands);
  }

  ReadNode* loop(const Expr& expr, Frame& frame) {
    ReadNode* domain = visit(expr[0], frame);
    ReadNode* member = expr[0].is(Op::range) ? domain : part(domain, 0);
    if (expr.is_search()) {
      add_root(member);
    }

    ReadNode* shadowed = std::exchange(frame.locals[expr.immediate], member);
    ReadNode* body = visit(expr[1], frame);
    frame.locals[expr.immediate] = shadowed;
    return expr.type->is_collection() ? collect(*expr.type, expr.is(Op::map) ? body : member)
                                      : make(*expr.type);
  }

  /// A set drops the members that are equal to others.
  ReadNode* collect(const Type& type, ReadNode* member) {
    ReadNode* collection = make(type);
    unite(part(collection, 0), member);
    if (type.is(TypeKind::set)) {
      compare(member);
    }
    return collection;
  }

  ReadNode* follow_links(const Expr& expr, const std::vector<ReadNode*>& operands) {
    ReadNode* record = operands[0];
    compare(record);
    for (std::size_t i = 1; i < operands.size(); ++i) {
      ReadNode* next = expr[i].is(Op::constant) ? part(record, expr[i].immediate) : operands[i];
      unite(record, next->type->is_collection() ? part(next, 0) : next);
    }
    return expr.is(Op::reachable) ? collect(*expr.type, record) : make(*expr.type);
  }

  ReadNode* apply(const Expr& expr, const std::vector<ReadNode*>& operands) {
    switch (expr.op) {
      case Op::field:
        return part(operands[0], expr.immediate);
      case Op::choose:
        return unite(operands[1], operands[2]);
      case Op::element:
        if (expr[0].type->is(TypeKind::list)) {
          return part(operands[0], 0);
        }
        compare(part(operands[0], 0));
        compare(operands[1]);
        return part(operands[0], 1);
      case Op::member_of:
        compare(operands[0]);
        compare(part(operands[1], 0));
        break;
      case Op::equal:
      case Op::not_equal:
      case Op::include:
      case Op::similarity:
      case Op::join:
        compare(operands[0]);
        compare(operands[1]);
        break;
      case Op::merge:
      case Op::intersect:
        if (expr.type->is(TypeKind::set) || expr.type->is(TypeKind::map)) {
          compare(part(operands[0], 0));
        }
        return unite(operands[0], operands[1]);
      case Op::to_any:
        compare(operands[0]);
        break;
      case Op::slice:
        return operands[0];
      case Op::to_set:
        return collect(*expr.type, part(operands[0], 0));
      case Op::reaches:
      case Op::reachable:
        return follow_links(expr, operands);
      case Op::call: {
        const Frame& callee = frame_of(*expr.callee);
        for (std::size_t i = 0; i < operands.size(); ++i) {
          unite(callee.parameters[i], operands[i]);
        }
        return callee.result;
      }
      default:
        break;
    }
    return make(*expr.type);
  }

  void collect_reachable() {
    std::set<const ReadNode*> seen;
    std::vector<ReadNode**> pending;
    for (auto& [type, root] : reads_.roots_) {
      pending.push_back(&root);
    }
    while (!pending.empty()) {
      ReadNode*& node = *pending.back();
      pending.pop_back();
      node = node != nullptr ? leader(node) : nullptr;
      if (node != nullptr && seen.insert(node).second) {
        reads_.reachable_.push_back(node);
        for (ReadNode*& next : node->parts) {
          pending.push_back(&next);
        }
      }
    }
  }

  Reads& reads_;
  std::unordered_map<ReadNode*, ReadNode*> united_with_;
  std::map<const Function*, Frame> frames_;
  std::vector<const Function*> unread_;
};

Reads::Reads(const Rule& rule, Of parts) {
  Analysis(*this).run(rule, parts);
}

const ReadNode* Reads::root(const RecordType& type) const {
  const auto found = roots_.find(&type);
  return found == roots_.end() ? nullptr : found->second;
}

}  // namespace crosscheck::ir
