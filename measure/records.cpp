#include "measure/records.h"

#include "analyzer/support/input_error.h"
#include "measure/runtime/layout.h"

#include <algorithm>
#include <cstring>
#include <filesystem>
#include <limits>

#include <llvm/Support/MemoryBuffer.h>

namespace tickbound::measure {
namespace {

using Word = std::int64_t;

class RecordsFile {
public:
  explicit RecordsFile(const std::string& path) : path_(path) {
    std::error_code fault;
    const std::uintmax_t bytes = std::filesystem::file_size(path, fault);
    if (!fault && bytes != tickbound_file_words * sizeof(Word))
      throw InputError(path + " is not a file of records; choose another with --records");
    if (!fault) {
      auto buffer = llvm::MemoryBuffer::getFile(path, false, false);
      fault = buffer.getError();
      if (buffer) buffer_ = std::move(*buffer);
    }
    if (fault) throw InputError("cannot read " + path + ": " + fault.message());
  }

  Word operator[](Word index) const {
    require(index >= 0 && index < tickbound_file_words);
    Word word = 0;
    std::memcpy(&word, buffer_->getBufferStart() + (index * sizeof word), sizeof word);
    return word;
  }

  void require(bool condition) const {
    if (!condition) throw InputError(path_ + " is damaged; remove it, and run the program again");
  }

  [[nodiscard]] Extremes extremes(Word lowest, Word highest) const {
    const auto seen = [](Word word) {
      constexpr Word unset = std::numeric_limits<Word>::max();
      return word == unset || word == -unset ? std::nullopt : std::optional(Rational(word));
    };
    return {seen((*this)[lowest]), seen((*this)[highest])};
  }

private:
  std::string path_;
  std::unique_ptr<llvm::MemoryBuffer> buffer_;
};

Record recordAt(const RecordsFile& file, Word start, const results::Function& function) {
  const auto known = static_cast<std::uint64_t>(file[start + tickbound_record_known]);
  Record record;
  record.isInContext = (known >> tickbound_in_context_bit & 1U) != 0;
  record.calls = file[start + tickbound_record_calls];
  record.peak = file.extremes(start + tickbound_record_lowest_peak, start + tickbound_record_highest_peak);
  record.final = file.extremes(start + tickbound_record_lowest_final, start + tickbound_record_highest_final);
  Word at = start + tickbound_record_inputs;
  for (std::size_t index = 0; index < recordedInputs(function); ++index, ++at) {
    const results::Input& input = function.inputs[index];
    const bool isUnsigned = input.range && input.range->low.sign() >= 0;
    const Rational value = isUnsigned ? Rational(static_cast<std::uint64_t>(file[at])) : Rational(file[at]);
    if ((known >> index & 1U) != 0 && input.admits(value)) record.inputs[input.id] = value;
  }
  for (std::size_t index = recordedInputs(function);
       const results::Unknown& unknown : recordedUnknowns(function)) {
    record.hasUnknowns = (known >> index++ & 1U) != 0;
    if (const Word value = file[at++]; record.hasUnknowns) record.inputs[unknown.id] = Rational(value);
  }
  for (; record.loops.size() < function.loops.size(); at += 2)
    record.loops.push_back(file.extremes(at + 1, at));
  return record;
}

} // namespace

std::vector<FunctionRecords> readRecords(const Plan& plan) {
  std::error_code ignored;
  if (!std::filesystem::exists(plan.recordsPath(), ignored))
    throw InputError("there are no records in " + plan.recordsPath() +
                     "; build the program with `tickbound measure build`, and run it");
  const RecordsFile file(plan.recordsPath());
  if (file[tickbound_file_stamp] != plan.stamp())
    throw InputError(plan.recordsPath() +
                     " was recorded for another report; build and run the program again");
  const std::vector<results::Function>& functions = plan.report().functions;
  std::vector<FunctionRecords> all(functions.size());
  std::set<Word> visited;
  for (Word chain = tickbound_file_chains; chain < tickbound_file_counters; ++chain)
    for (Word at = file[chain]; at != 0; at = file[at + tickbound_record_next]) {
      file.require(at > 0 && at < tickbound_file_words && visited.insert(at).second);
      const auto index = static_cast<std::size_t>(file[at + tickbound_record_function]);
      file.require(index < functions.size());
      all[index].records.push_back(recordAt(file, at, functions[index]));
    }
  Word counters = tickbound_file_counters;
  for (FunctionRecords& function : all) {
    function.calls = file[counters + tickbound_counter_calls];
    counters += tickbound_counter_words;
    std::ranges::stable_sort(function.records, {}, &Record::inputs);
  }
  return all;
}

void discardStaleRecords(const Plan& plan) {
  std::error_code fault;
  // A program that is just starting has made it, and not yet given it a size.
  if (std::filesystem::file_size(plan.recordsPath(), fault) == 0 || fault) return;
  const Word stamp = RecordsFile(plan.recordsPath())[tickbound_file_stamp];
  if (stamp != 0 && stamp != plan.stamp()) std::filesystem::remove(plan.recordsPath(), fault);
  if (fault)
    throw InputError("cannot remove the old records in " + plan.recordsPath() + ": " + fault.message());
}

} // namespace tickbound::measure
