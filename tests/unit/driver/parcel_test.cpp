#include "driver/batches/encoding.h"

#include <gtest/gtest.h>

namespace tickbound::driver {
namespace {

/// `count := limit - 2^100` on one line, and a havoc on the next whose origin names the first.
Procedure procedureWith(VariableId count, VariableId limit, ProcedureId callee, unsigned line) {
  Procedure procedure;
  procedure.place = {"a.c", line, 1};
  procedure.parameters = {limit};
  procedure.nodeCount = 4;
  procedure.edges = {
      {Procedure::entry, 2, action::Assign{count, Term::of(limit) - Rational(2).pow(100)}, line + 1},
      {2, 3,
       action::Havoc{count, less(Term::of(count) * 3, Term::positivePart(Term::of(limit))),
                     "may be changed by the store on line " + std::to_string(line + 1)},
       line + 2},
      {3, Procedure::exit, action::Call{callee, {Term::of(count)}, {std::nullopt, limit}}, 0}};
  return procedure;
}

TEST(Parcels, KeepTheirBytesWhenNumbersShift) {
  const Parcel early = packed(procedureWith(3, 5, 1, 10));
  const Parcel late = packed(procedureWith(70, 900, 8, 200));
  EXPECT_EQ(early.bytes, late.bytes);
  EXPECT_EQ(late.legend.variables, (std::vector<std::uint32_t>{900, 70}));
  EXPECT_EQ(late.legend.procedures, std::vector<std::uint32_t>{8});
  EXPECT_EQ(late.legend.lines, (std::vector<std::uint32_t>{200, 201, 202}));
}

TEST(Parcels, TakeTheNumbersOfTheirLegend) {
  const Parcel parcel = decodedParcel(encoded(packed(procedureWith(0, 1, 0, 1))));
  const Legend outer{{70, 900}, {8}, {200, 201, 202}};
  const auto procedure = unpacked<Procedure>(parcel.bytes, parcel.legend.through(outer));
  const auto& assign = std::get<action::Assign>(procedure.edges[0].action);
  EXPECT_EQ(assign.target, 70);
  EXPECT_TRUE(assign.value == Term::of(900) - Rational(2).pow(100));
  EXPECT_EQ(std::get<action::Havoc>(procedure.edges[1].action).origin,
            "may be changed by the store on line 201");
  const auto& call = std::get<action::Call>(procedure.edges[2].action);
  EXPECT_EQ(call.callee, 8);
  EXPECT_EQ(call.results, (std::vector<std::optional<VariableId>>{std::nullopt, 900}));
  EXPECT_EQ(procedure.edges[1].line, 202);
  EXPECT_EQ(procedure.edges[2].line, 0);
}

TEST(Parcels, HoldNumbersOfEverySize) {
  Program program;
  std::vector<VariableId> ids;
  for (const unsigned bits : {0, 61, 62, 63, 64, 125, 126, 128})
    for (const Rational& divisor : {Rational(1), Rational(3)}) {
      Variable variable;
      variable.range = {-Rational(2).pow(bits) / divisor, Rational(2).pow(bits) - 1};
      ids.push_back(program.addVariable(variable));
    }
  const std::vector<Variable> decoded = decodedVariables(encodedVariables(program, ids));
  ASSERT_EQ(decoded.size(), ids.size());
  for (const VariableId id : ids) {
    const Range expected = program.variables[id].range.value_or(Range());
    const Range found = decoded[id].range.value_or(Range());
    EXPECT_TRUE(found.low == expected.low && found.high == expected.high) << expected.low.toString();
  }
}

} // namespace
} // namespace tickbound::driver
