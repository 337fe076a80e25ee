#include "driver/batches/encoding.h"
#include "driver/batches/members.h"

#include <algorithm>
#include <charconv>
#include <ranges>

#include <boost/unordered/unordered_flat_map.hpp>

namespace tickbound {

std::string encoding::withLinesRenumbered(std::string text,
                                          const std::function<std::uint32_t(std::uint32_t)>& renumber) {
  constexpr std::string_view lineWord = "line ";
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

} // namespace tickbound

namespace tickbound::driver {
namespace {

using namespace encoding;

class Packer : public BasicWriter<Packer> {
public:
  Packer() = default;

  Parcel parcelOf(const auto& value) && {
    parcel_.bytes = std::move(*this).bytesOf(value);
    return std::move(parcel_);
  }

  using BasicWriter::put;

  template <Meaning meaning, class Value>
  void put(const Marked<meaning, Value>& marked) {
    const auto& value = marked.value;
    if constexpr (meaning == Meaning::Prose) {
      if (mayNameLine(value))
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
    file_ = std::hash<std::string>()(place.file);
    BasicWriter::put<SourcePlace>(place);
  }

  void put(const Remark& remark) {
    const std::size_t around = file_;
    BasicWriter::put<Remark>(remark);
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
  using Numbers = boost::unordered_flat_map<std::uint32_t, std::uint32_t>;

  static std::uint32_t numberIn(Numbers& numbers, std::vector<std::uint32_t>& legend, std::uint32_t id) {
    const auto [known, isNew] = numbers.try_emplace(id, legend.size());
    if (isNew) legend.push_back(id);
    return known->second;
  }

  std::uint32_t renumbered(Meaning meaning, std::uint32_t number) {
    Legend& legend = parcel_.legend;
    if (meaning == Meaning::Variable)
      return summary::symbols::isVariable(number) ? numberIn(variables_, legend.variables, number) : number;
    if (meaning == Meaning::Procedure) return numberIn(procedures_, legend.procedures, number);
    if (number == 0) return 0;
    const auto [known, isNew] = lines_.try_emplace({file_, number}, lines_.size() + 1);
    if (isNew) {
      legend.lines.push_back(number);
      parcel_.files.push_back(file_);
    }
    return known->second;
  }

  Parcel parcel_;
  Numbers variables_, procedures_;
  boost::unordered_flat_map<std::pair<std::size_t, std::uint32_t>, std::uint32_t> lines_;
  /// Of the latest place. That of a procedure or a remark comes before the lines within it.
  std::size_t file_ = 0;
  IdentityMap<std::size_t> numbers_;
  std::size_t formulaCount_ = 0;
};

} // namespace

Legend Legend::through(const Legend& outer) const {
  Legend result = *this;
  for (std::uint32_t& variable : result.variables) variable = outer.variables.at(variable);
  for (std::uint32_t& procedure : result.procedures) procedure = outer.procedures.at(procedure);
  for (std::uint32_t& line : result.lines) line = outer.lines.at(line - 1);
  return result;
}

Parcel packed(const Procedure& procedure) { return Packer().parcelOf(procedure); }
Parcel packed(const BatchTask& task) { return Packer().parcelOf(task); }
Parcel packed(const Finding& finding) { return Packer().parcelOf(finding); }

std::string encoded(const Legend& legend) { return PlainWriter().bytesOf(legend); }
std::string encoded(const Parcel& parcel) { return PlainWriter().bytesOf(parcel); }

std::string encodedVariables(const Program& program, const std::vector<VariableId>& ids) {
  return PlainWriter().bytesOf(
      ids | std::views::transform([&](VariableId id) -> const Variable& { return program.variables[id]; }));
}

} // namespace tickbound::driver
