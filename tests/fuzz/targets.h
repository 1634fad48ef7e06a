// What the fuzzer tries: each parser of ours, and the loader of the state.
//
// A target takes any bytes. It may refuse them with an InputError; anything else is a fault.
// The tests replay the inputs in tests/fuzz/inputs/NAME, where the fuzzer also starts.
#pragma once

#include <map>
#include <string>
#include <string_view>

namespace crosscheck::tests {

/// It writes its files into the current folder.
using FuzzTarget = void (*)(std::string_view bytes);

const std::map<std::string, FuzzTarget>& fuzz_targets();

/// Returns the error that the bytes were refused with, or nothing.
std::string try_input(FuzzTarget target, std::string_view bytes);

}  // namespace crosscheck::tests
