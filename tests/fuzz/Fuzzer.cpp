// Usage: fuzzer --target=NAME [--seed-into=FOLDER] [LIBFUZZER OPTION...] CORPUS|FILE...
// libFuzzer passes over options with two dashes, and hands them on to the processes that it starts.

#include "fuzz/Target.h"

#include <filesystem>
#include <fstream>
#include <iostream>

namespace {

xrqc::fuzz::Target chosenTarget;

/// Empty if it is not given.
std::string_view optionAmong(std::span<char *> arguments, std::string_view name) {
  for (const std::string_view argument : arguments)
    if (argument.starts_with(name))
      return argument.substr(name.size());
  return {};
}

xrqc::fuzz::Target targetNamed(std::string_view name) {
  std::string names;
  for (const xrqc::fuzz::Target &target : xrqc::fuzz::allTargets()) {
    if (target.name == name)
      return target;
    names += " " + target.name;
  }
  std::cerr << "fuzzer: --target= takes one of" << names << '\n';
  std::exit(2);
}

void writeSeeds(const std::filesystem::path &corpus) {
  size_t number = 0;
  for (const std::string &seed : chosenTarget.seeds())
    std::ofstream(corpus / ("seed-" + std::to_string(++number)), std::ios::binary) << seed;
}

} // namespace

extern "C" {

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t mostSize);

int LLVMFuzzerInitialize(int *count, char ***arguments) {
  const std::span<char *> words(*arguments, *count);
  chosenTarget = targetNamed(optionAmong(words, "--target="));
  if (const std::string_view corpus = optionAmong(words, "--seed-into="); !corpus.empty())
    writeSeeds(corpus);
  return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  chosenTarget.run({reinterpret_cast<const char *>(data), size});
  return 0;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t mostSize, unsigned seed) {
  std::minstd_rand random(seed);
  if (!chosenTarget.mutate || random() % 16 == 0)
    return LLVMFuzzerMutate(data, size, mostSize);
  chosenTarget.mutate({reinterpret_cast<char *>(data), size}, random);
  return size;
}
}
