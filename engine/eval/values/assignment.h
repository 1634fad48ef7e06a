// Gives a variable another value for as long as it lives.
#pragma once

#include <utility>

namespace crosscheck::engine {

template <class Value>
class Assignment {
 public:
  Assignment(Value& variable, Value value)
      : variable_(variable), before_(std::exchange(variable, value)) {}
  ~Assignment() { variable_ = before_; }

  Assignment(const Assignment&) = delete;
  Assignment& operator=(const Assignment&) = delete;

 private:
  Value& variable_;
  Value before_;
};

}  // namespace crosscheck::engine
