#include "driver/stored_report.h"

#include "analyzer/ir/byte_format.h"

namespace tickbound::encoding {

template <OneOf<results::BoundFormula, results::Case, results::BoundPair, results::TurnCost, results::Witness,
                driver::StoredReport, Point::value_type, std::pair<std::string, Rational>>
              Record>
void withMembers(Record& record, const auto& use) {
  auto& [first, second] = record;
  use(first, second);
}

template <OneOf<results::BudgetVerdict, results::Part, results::Share, results::Callee> Record>
void withMembers(Record& record, const auto& use) {
  auto& [first, second, third] = record;
  use(first, second, third);
}

template <OneOf<results::Headline, results::Unknown, results::Frame, results::Choice, results::Loop> Record>
void withMembers(Record& record, const auto& use) {
  auto& [first, second, third, fourth] = record;
  use(first, second, third, fourth);
}

template <OneOf<results::Explanation, results::WorstInput> Record>
void withMembers(Record& record, const auto& use) {
  auto& [first, second, third, fourth, fifth] = record;
  use(first, second, third, fourth, fifth);
}

void withMembers(OneOf<results::Bound> auto& record, const auto& use) {
  auto& [formula, growth, degree, cases, headline, open, briefOpen, ordinaryOpen] = record;
  use(formula, growth, degree, cases, headline, open, briefOpen, ordinaryOpen);
}

void withMembers(OneOf<results::Input> auto& record, const auto& use) {
  auto& [id, source, type, position, range, file] = record;
  use(id, source, type, position, range, file);
}

void withMembers(OneOf<results::Function> auto& record, const auto& use) {
  auto& [name, place, parameters, inputs, final, peak, neverReturns, isCertified, loops, inContext,
         stackChain, assumptions, obstacles, budgets, unknowns, explanation] = record;
  use(name, place, parameters, inputs, final, peak, neverReturns, isCertified, loops, inContext, stackChain,
      assumptions, obstacles, budgets, unknowns, explanation);
}

void withMembers(OneOf<results::Assertion> auto& record, const auto& use) {
  auto& [place, function, verdict, entry, method, reason, witness, assumptions] = record;
  use(place, function, verdict, entry, method, reason, witness, assumptions);
}

void withMembers(OneOf<results::Hull> auto& record, const auto& use) {
  auto& [place, function, expression, isOnReturn, isReached, inputs, bounds] = record;
  use(place, function, expression, isOnReturn, isReached, inputs, bounds);
}

void withMembers(OneOf<results::Report> auto& record, const auto& use) {
  // Reports of `stack` are not stored.
  auto& [metric, entry, at, functions, assertions, hulls, errors, stacks, callees] = record;
  use(metric, entry, at, functions, assertions, hulls, errors, callees);
}

} // namespace tickbound::encoding

namespace tickbound::driver {
namespace {

struct ReportWriter : encoding::BasicWriter<ReportWriter> {
  ReportWriter() = default;
  using BasicWriter::put;

  void put(const Expression& formula) {
    put(formula.kind());
    if (formula.kind() == Expression::Kind::Number)
      put(formula.number());
    else if (formula.kind() == Expression::Kind::Input)
      put(formula.id());
    else
      put(formula.operands());
  }
};

struct ReportReader : encoding::BasicReader<ReportReader> {
  explicit ReportReader(std::string_view bytes) : BasicReader(bytes) {}
  using BasicReader::get;

  void get(Expression& formula) {
    const auto kind = next<Expression::Kind>();
    if (kind == Expression::Kind::Number) {
      formula = Expression(next<Rational>());
    } else if (kind == Expression::Kind::Input) {
      formula = Expression(next<std::string>());
    } else {
      const bool isBinary = next<std::size_t>() == 2;
      const auto first = next<Expression>();
      formula = isBinary ? Expression(kind, first, next<Expression>()) : Expression(kind, first);
    }
  }
};

} // namespace

std::string encoded(const StoredReport& stored) { return ReportWriter().bytesOf(stored); }

StoredReport decodedReport(std::string_view bytes) { return ReportReader(bytes).next<StoredReport>(); }

} // namespace tickbound::driver
