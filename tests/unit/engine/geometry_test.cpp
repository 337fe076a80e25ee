// Polyhedra and linear programs, against the Parma Polyhedra Library.
#include "analyzer/polyhedra/linear_program.h"
#include "tests/unit/engine/support.h"

#include <ppl.hh>

namespace ppl = Parma_Polyhedra_Library;

namespace tickbound {
namespace {

class Geometry : public EngineTest {
protected:
  static constexpr Symbol dimensions = 5;
  static void SetUpTestSuite() { ppl::restore_pre_PPL_rounding(); }

  /// Small coefficients make many walls meet in one corner, which is the hard case.
  Term randomForm(int size) {
    Term term = pick(-size, 3 * size) * (pick(0, 19) == 0 ? Rational(2).pow(64) : Rational(1));
    for (Symbol symbol = 0; symbol < dimensions; ++symbol)
      if (pick(0, 1) == 0) term += Term::of(symbol) * pick(-size, size);
    return term;
  }

  Cube randomCube() {
    const int size = pick(0, 1) == 0 ? 1 : 9;
    Cube cube;
    for (int count = pick(0, 12); count > 0; --count)
      cube.push_back(pick(0, 11) == 0 ? Constraint::zero(randomForm(size))
                                      : Constraint::nonNegative(randomForm(size)));
    return cube;
  }

  static ppl::Coefficient theirs(const Rational& integer) { return ppl::Coefficient(integer.toString()); }

  static ppl::Linear_Expression theirs(const Term& term) {
    ppl::Linear_Expression sum(theirs(term.constant()));
    for (const auto& [monomial, coefficient] : term.summands())
      sum += theirs(coefficient) * ppl::Variable(monomial.symbol());
    return sum;
  }

  static ppl::C_Polyhedron theirs(const Cube& cube) {
    ppl::C_Polyhedron polyhedron(dimensions);
    for (const Term& term : nonNegativeTerms(cube)) polyhedron.add_constraint(theirs(term) >= 0);
    return polyhedron;
  }

  static ppl::C_Polyhedron theirs(const std::vector<polyhedra::Generator>& generators) {
    ppl::C_Polyhedron polyhedron(dimensions, ppl::EMPTY);
    for (const bool takesVertices : {true, false})
      for (const auto& [coordinates, isVertex] : generators) {
        const Rational scale = coordinates.content().denominator();
        if (isVertex == takesVertices)
          polyhedron.add_generator(isVertex ? ppl::point(theirs(coordinates * scale), theirs(scale))
                                            : ppl::ray(theirs(coordinates)));
      }
    return polyhedron;
  }

  /// PPL solves equations for their last dimensions too.
  static Cube ours(const ppl::C_Polyhedron& polyhedron) {
    const auto rational = [](const ppl::Coefficient& integer) {
      return Rational::parse(integer.get_str()).value();
    };
    const ppl::C_Polyhedron fresh(polyhedron.constraints());
    Cube cube;
    for (const ppl::Constraint& row : fresh.minimized_constraints()) {
      Term term = rational(row.inhomogeneous_term());
      for (Symbol symbol = 0; symbol < row.space_dimension(); ++symbol)
        term += Term::of(symbol) * rational(row.coefficient(ppl::Variable(symbol)));
      cube.push_back(row.is_equality() ? Constraint::zero(term) : Constraint::nonNegative(term));
    }
    return tidied(cube);
  }
};

TEST_F(Geometry, GeneratorsAndFacetsAreTheFewest) {
  for (int count = 0; count < 2000; ++count) {
    const Cube cube = randomCube();
    SCOPED_TRACE(Formula::all(cube).toString());
    const ppl::C_Polyhedron expected = theirs(cube);
    const std::vector<polyhedra::Generator> generators = polyhedra::generatorsOf(cube, {0, 1, 2, 3, 4});
    ASSERT_TRUE(theirs(generators) == expected);
    std::size_t fewest = 0;
    for (const ppl::Generator& generator : expected.minimized_generators())
      fewest += generator.is_line() ? 2 : 1;
    ASSERT_EQ(generators.size(), fewest);
    ASSERT_EQ(polyhedra::minimized(cube), ours(expected));
    ASSERT_EQ(polyhedra::hasPoint(cube), !expected.is_empty());
  }
}

TEST_F(Geometry, HullsAreTheLeast) {
  for (int count = 0; count < 300; ++count) {
    polyhedra::Hull hull({Monomial(0), Monomial(1), Monomial(2), Monomial(3), Monomial(4)});
    ppl::C_Polyhedron expected(dimensions, ppl::EMPTY);
    // Many points give more walls than one word of contacts holds.
    const bool isOfPoints = count % 30 == 0;
    for (int part = isOfPoints ? 150 : 3; part > 0; --part) {
      Cube cube = isOfPoints ? Cube() : randomCube();
      for (Symbol symbol = 0; isOfPoints && symbol < dimensions; ++symbol)
        cube.push_back(
            Constraint::zero(Term::of(symbol) - (symbol < 3 ? pick(-200, 200) * (151 - part) : 1)));
      hull.add(cube);
      expected.poly_hull_assign(theirs(cube));
    }
    ASSERT_EQ(hull.constraints(), ours(expected));
  }
}

TEST_F(Geometry, LinearProgramsFindTheLeastAfterEachRow) {
  int solved = 0;
  for (int count = 0; count < 500; ++count) {
    polyhedra::LinearProgram program(dimensions);
    const Term objective = randomForm(5);
    Cube cube;
    for (Symbol symbol = 0; symbol < dimensions; ++symbol)
      if (pick(0, 3) > 0) cube.push_back(Constraint::nonNegative(Term::of(symbol)));
    const Cube more = randomCube();
    cube.insert(cube.end(), more.begin(), more.end());
    ppl::C_Polyhedron region(dimensions);
    for (const Term& row : nonNegativeTerms(cube)) {
      program.requireNonNegative(row);
      region.add_constraint(theirs(row) >= 0);
      ppl::Coefficient top;
      ppl::Coefficient bottom;
      bool isReached = false;
      const auto point = program.minimize(objective);
      ASSERT_EQ(point.has_value(), region.minimize(theirs(objective), top, bottom, isReached));
      if (!point) continue;
      ++solved;
      const auto valueOf = [&](Symbol symbol) { return (*point)[symbol]; };
      ASSERT_EQ(objective.evaluate(valueOf), Rational::parse(top.get_str() + "/" + bottom.get_str()));
      ASSERT_GE(row.evaluate(valueOf), 0);
    }
  }
  EXPECT_GT(solved, 500);
}

TEST_F(Geometry, ABoxInManyDimensionsIsTooExpensive) {
  Cube box;
  for (Symbol symbol = 0; symbol < 30; ++symbol)
    box.insert(box.end(),
               {Constraint::nonNegative(Term::of(symbol)), Constraint::nonNegative(1 - Term::of(symbol))});
  EXPECT_THROW(polyhedra::generatorsOf(box), polyhedra::TooExpensive);
  EXPECT_TRUE(polyhedra::hasPoint(box));
}

} // namespace
} // namespace tickbound
