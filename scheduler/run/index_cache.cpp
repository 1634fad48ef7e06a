#include "scheduler/run/index_cache.h"

#include "ir/passes/canonical_form.h"

namespace crosscheck::scheduler {

class CacheKeyBuilder::Form {
 public:
  explicit Form(const CacheKeyBuilder& builder)
      : form_(builder.program_), thesaurus_(builder.thesaurus_) {}

  Form& add(const Source& source) {
    form_.add(source.type->name);
    form_.add(source.share.index);
    form_.add(source.share.count);
    return add(source.filters, false);
  }

  Form& add(ir::Operands expressions, bool has_one_variable) {
    form_.add(expressions.size());
    for (const ir::Expr* expr : expressions) {
      form_.add(ir::from_bool(expr != nullptr));
      if (expr != nullptr) {
        form_.add(*expr, has_one_variable);
      }
    }
    return *this;
  }

  /// Outside a recursion, the key of an index reads one variable; its number does not matter.
  Form& add(const Key& key, bool is_in_recursion) {
    for (const std::uint64_t number : std::initializer_list<std::uint64_t>{
             static_cast<std::uint64_t>(key.kind), key.tag, key.slot, ir::from_bool(key.by_content),
             ir::from_bool(key.calls), key.bounds.depth, key.bounds.weight,
             ir::from_bool(key.bounds.weight_doubles), ir::from_float(key.threshold),
             key.parts.size()}) {
      form_.add(number);
    }
    has_words_ |= key.kind == KeyKind::word;
    add(key.operands, !is_in_recursion);
    for (const Key& part : key.parts) {
      add(part, is_in_recursion || key.kind == KeyKind::recursion);
    }
    return *this;
  }

  storage::Digest digest() {
    if (has_words_ || form_.uses_thesaurus()) {
      form_.add(thesaurus_.low);
      form_.add(thesaurus_.high);
    }
    return storage::digest_of(form_.bytes());
  }

 private:
  ir::CanonicalForm form_;
  storage::Digest thesaurus_;
  bool has_words_ = false;
};

storage::Digest CacheKeyBuilder::selection(const Source& source) const {
  return Form(*this).add(source).digest();
}

storage::Digest CacheKeyBuilder::index(const Source& source, const Key& key) const {
  return Form(*this).add(source).add(key, false).digest();
}

storage::Digest CacheKeyBuilder::edge_list(const Query& query) const {
  return Form(*this)
      .add(query.sources[0])
      .add(query.sources[1])
      .add(query.conditions, false)
      .digest();
}

}  // namespace crosscheck::scheduler
