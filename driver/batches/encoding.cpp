#include "driver/batches/encoding.h"
#include "driver/batches/members.h"

#include <algorithm>
#include <charconv>

namespace tickbound::driver {
namespace {

using namespace encoding;

constexpr std::string_view lineWord = "line ";

std::string withLinesRenumbered(std::string text, const auto& renumber) {
  for (std::size_t start = 0; (start = text.find(lineWord, start)) != std::string::npos;) {
    start += lineWord.size();
    std::uint32_t line = 0;
    const char* digits = text.c_str() + start;
    const auto [end, error] = std::from_chars(digits, text.c_str() + text.size(), line);
    if (error == std::errc() && *digits != '0')
      text.replace(start, static_cast<std::size_t>(end - digits), std::to_string(renumber(line)));
  }
  return text;
}

template <class Bytes>
class Writer : public BasicWriter<Writer<Bytes>, Bytes> {
public:
  explicit Writer(const Renumbering& renumbering) : renumbering_(renumbering) {}

  using BasicWriter<Writer, Bytes>::put;

  template <Meaning meaning, class Value>
  void put(const Marked<meaning, Value>& marked) {
    const auto& value = marked.value;
    if constexpr (meaning == Meaning::Prose) {
      if (renumbering_.line && value.find(lineWord) != std::string::npos)
        put(withLinesRenumbered(value,
                                [this](std::uint32_t line) { return renumbered(Meaning::Line, line); }));
      else
        put(value);
    } else if constexpr (std::integral<Value>) {
      put(renumbered(meaning, value));
    } else if constexpr (std::ranges::range<Value>) {
      put(value.size());
      for (const auto& element : value) put(as<meaning>(element));
    } else {
      put(value.has_value());
      if (value) put(as<meaning>(*value));
    }
  }

  void put(const SourcePlace& place) {
    if (renumbering_.line) file_ = std::hash<std::string>()(place.file);
    BasicWriter<Writer, Bytes>::template put<SourcePlace>(place);
  }

  void put(const Remark& remark) {
    const std::size_t around = file_;
    BasicWriter<Writer, Bytes>::template put<Remark>(remark);
    file_ = around;
  }

  void put(const Monomial& monomial) {
    put(monomial.kind());
    if (monomial.kind() == Monomial::Kind::Curved) put(monomial.curve());
    if (monomial.isSymbol())
      put(renumbered(Meaning::Variable, monomial.symbol()));
    else if (monomial.kind() == Monomial::Kind::Product)
      put(monomial.factors());
    else
      put(monomial.argument());
  }

  void put(const Term& term) {
    put(term.constant());
    put(term.summands());
  }

  /// A part that was written before is only named by its number, so that it stays shared.
  void put(const Formula& formula) {
    const std::size_t* known = formula.isShared() ? numbers_.find(formula.identity()) : nullptr;
    put(known != nullptr ? *known : formulaCount_);
    if (known != nullptr) return;
    if (formula.isShared()) numbers_.insert(formula.identity(), formulaCount_);
    ++formulaCount_;
    put(formula.kind());
    if (formula.kind() == Formula::Kind::Atom) {
      put(formula.atom().isEquation());
      put(formula.atom().term());
    } else {
      put(formula.parts());
    }
  }

  void put(const summary::Transition& transition) {
    put(transition.guard());
    put(transition.updates());
    put(transition.hiddenCount());
  }

private:
  [[nodiscard]] std::uint32_t renumbered(Meaning meaning, std::uint32_t number) const {
    if (meaning == Meaning::Variable && renumbering_.variable && summary::symbols::isVariable(number))
      return renumbering_.variable(number);
    if (meaning == Meaning::Procedure && renumbering_.procedure) return renumbering_.procedure(number);
    return meaning == Meaning::Line && renumbering_.line && number != 0 ? renumbering_.line(file_, number)
                                                                        : number;
  }

  const Renumbering& renumbering_;
  /// Of the latest place. That of a procedure or a remark comes before the lines within it.
  std::size_t file_ = 0;
  IdentityMap<std::size_t> numbers_;
  std::size_t formulaCount_ = 0;
};

std::vector<VariableId> variablesWritten(const auto& value) {
  std::vector<VariableId> variables;
  // Most mentions are repeats.
  std::array<std::optional<VariableId>, 256> latest;
  const auto note = [&](VariableId variable) {
    if (std::exchange(latest.at(variable % latest.size()), variable) != variable)
      variables.push_back(variable);
    return variable;
  };
  Writer<Discarded>({std::cref(note), {}, {}}).bytesOf(value);
  return withoutRepeats(std::move(variables));
}

} // namespace

std::vector<VariableId> withoutRepeats(std::vector<VariableId> variables) {
  std::ranges::sort(variables);
  variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
  return variables;
}

std::vector<VariableId> variablesIn(const BatchInput& input) { return variablesWritten(input); }
std::vector<VariableId> variablesIn(const summary::CalleeSummary& summary) {
  return variablesWritten(summary);
}

std::string encoded(const BatchInput& input, const Renumbering& renumbering) {
  return Writer<std::string>(renumbering).bytesOf(input);
}

std::string encoded(const Finding& finding, const Renumbering& renumbering) {
  return Writer<std::string>(renumbering).bytesOf(finding);
}

} // namespace tickbound::driver
