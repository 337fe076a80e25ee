#pragma once

#include "analyzer/support/budget.h"

#include <cstddef>
#include <cstdint>

// Every limit on the work of the analysis. Reaching one costs precision only.
//
// An `Allowance` is in the units of `Budget`. `--effort` scales the allowances and the steps of the solvers
// and of symbolic execution, and `--trace` names an allowance that is spent. The other limits keep formulas
// small, which more effort would not change. A size with no unit is by `transform::sizeOf`.
namespace tickbound::limits {

// The solver
namespace solver {
/// Steps of the built-in solver on one query, before Z3 takes it over.
constexpr long shortTry = 3'000'000;
/// Steps of the built-in solver that cost one unit.
constexpr long workPerUnit = 10000;
/// A query costs one more unit for so many atoms in force.
constexpr long atomsPerUnit = 40;
/// Branch and bound need not end.
constexpr int mostBranches = 400;
/// Steps charged for choosing one branch, for each bound in force.
constexpr long priceOfBranch = 30;
/// Pivots in one repair before Bland's rule takes over.
constexpr int mostGreedyPivots = 60;
/// Z3's `rlimit` for a linear query that the built-in solver has given up on.
constexpr long secondTry = 150'000;
/// For a query with true products. Their steps get slower as a search goes on.
constexpr long productTry = 60'000;
/// For the same query by cylindrical algebraic decomposition, which proves sums of squares.
constexpr long cylindricalTry = 10'000;
/// For a query over bit-vectors.
constexpr long bitTry = 1'000'000;
/// For confirming a refutation incrementally, and then from scratch. `--effort` leaves these alone.
constexpr long confirmation = 100'000;
constexpr long secondConfirmation = 400'000;
/// After so many that Z3 gave up on, none is tried from scratch: such numbers make each of its steps slow.
constexpr long mostUnconfirmed = 2;
/// Z3's steps that cost one unit.
constexpr long z3WorkPerUnit = 1000;
/// Rounds of teaching Z3 the true values of curves.
constexpr int mostRefinements = 16;
/// Curves of one query that are related to each other.
constexpr std::size_t mostCurvesRelated = 24;
} // namespace solver

// Convex hulls, template polyhedra and projection
namespace hull {
/// A hull that needs more cubes is too intricate to be of use afterwards.
constexpr int mostCubes = 120;
/// So is one with more facets.
constexpr std::size_t mostFacets = 80;
/// Units for projecting and joining one cube.
constexpr long priceOfJoin = 3;
/// Units for a join that the geometry gave up on.
constexpr long priceOfFailure = 300;
/// Without a widening, a facet of a template that has moved this often is dropped.
constexpr int mostMoves = 24;
/// Units for projecting one cube and finding its generators.
constexpr long priceOfCube = 3;
/// Constraints that Fourier-Motzkin may add in one step when a model offers another way.
constexpr long growthWithModel = 3;
/// With no model, further combinations are dropped, which only enlarges the result.
constexpr std::size_t mostCombinations = 200;
/// A longer cube first loses the symbols that only intervals limit.
constexpr std::size_t longCube = 64;
} // namespace hull

// Polyhedra and linear programs
namespace geometry {
/// Arithmetic steps for one double description: about a hundredth of a second.
constexpr long coneSteps = 3'000'000;
/// Arithmetic steps for one linear program: some tenths of a second.
constexpr long programSteps = 40'000'000;
/// Pivots in a row before Bland's rule takes over.
constexpr int mostGreedyPivots = 200;
/// How many times dearer a step is on numbers beyond a machine word.
constexpr std::size_t priceOfWideNumber = 12;
/// For finding vertices, of which a box has 2^n.
constexpr std::size_t mostDimensions = 14;
/// Of a polynomial written in the generators of a region.
constexpr std::size_t mostCoefficients = 3000;
/// Layers of integer points next to a region's facets that are checked apart.
constexpr int mostLayers = 2;
} // namespace geometry

// The points-to analysis
namespace pointsTo {
/// Steps for each function of a component: instructions, and pointers looked at. Beyond this it is cut off.
constexpr std::size_t workPerFunction = 20'000'000;
/// Functions of a cycle that is iterated to a fixed point. A larger one is broken at its hubs.
constexpr std::size_t largestCycle = 40;
/// Of a function within its own cycle; each is summarised anew in every round.
constexpr std::size_t mostContexts = 32;
/// A summary that has grown this often is taken to lie on a cycle.
constexpr unsigned patience = 6;
/// Beyond this a summary turns coarse, as every call maps each of them.
constexpr std::size_t mostInputRegions = 24;
/// Each is a parameter of the procedure, and of its callers.
constexpr std::size_t mostSharedCells = 48;
/// Tracked places in a function's own objects.
constexpr std::size_t mostLocalCells = 128;
/// Of one pointer. Nothing is known of a value read through two, let alone more.
constexpr int mostTargets = 6;
/// Beyond this, the pointers stored in a region are no longer told apart.
constexpr std::size_t mostEntries = 64;
/// Byte ranges in a mod/ref set; more than the fields of any likely struct.
constexpr std::size_t mostPerRegion = 96;
} // namespace pointsTo

// Linked structures
namespace shapes {
/// Kinds of structure that one function measures.
constexpr std::size_t mostStructures = 3;
/// Links of a node whose subtrees are told apart.
constexpr std::size_t mostLinks = 4;
/// Pointers into one kind of structure that a function gets from its callers.
constexpr std::size_t mostRoots = 8;
/// Further pointers of a caller that a callee keeps up to date.
constexpr std::size_t mostCutpoints = 3;
/// Functions of a cycle whose structures are measured.
constexpr std::size_t largestCycle = 8;
/// Instructions of such a function.
constexpr std::size_t largestFunction = 1500;
} // namespace shapes

// Twins, for open bounds
namespace twins {
/// Edges of a procedure and of all that it calls, which are analysed again; and those of a cycle.
constexpr std::size_t largestCone = 600;
/// Each has a twin of its own.
constexpr std::size_t mostUnknowns = 4;
} // namespace twins

// From C to flow graphs
namespace reading {
/// Of a floating-point counter; running them takes a third of a second.
constexpr long mostFloatSteps = 1L << 22;
/// Structs and arrays of up to this many scalars are copied and initialised part by part.
constexpr std::uint64_t mostParts = 32;
/// A larger product is a hash, not a size, and becomes unknown.
constexpr std::size_t mostSummands = 16;
/// So does one of a higher degree.
constexpr unsigned highestDegree = 6;
/// Entries of a constant table that are looked at for one read.
constexpr long mostOffsets = 1 << 16;
/// Ranges of values that such a read is split into; each is a case for the solver.
constexpr std::size_t mostRuns = 8;
/// Size of a callee that loop slices inline: enough for a minimum, a rounding or a field.
constexpr std::size_t largestCopied = 48;
/// Size of a slice that gets variants for its callers. Each is analysed anew, and a large summary keeps
/// little of its outputs anyway.
constexpr std::size_t largestSpecialised = 150;
/// Globals that a caller may need of a callee, before it gets the variant that keeps them all.
constexpr std::size_t mostGlobalsDemanded = 12;
/// Instructions of a helper whose computation is repeated in its callers.
constexpr std::size_t largestHelper = 60;
/// Runs of set bits in a mask that is applied exactly to a narrow value. Each takes two rounded quotients.
constexpr int mostRunsInMask = 3;
/// Ghost variables for the bytes at the cursors of one procedure.
constexpr std::size_t mostCursorBytes = 16;
/// Those of them that its callers pass: one for each side of a comparison.
constexpr std::size_t mostBytesPassed = 2;
/// Edges between two calls whose result is shared.
constexpr int mostStepsBack = 64;
} // namespace reading

// The forward pass
namespace invariants {
/// For one stretch between loop heads.
constexpr Allowance allowance{"invariants::allowance", 600};
/// At one head.
constexpr std::size_t mostVariables = 24;
/// With more variables at a head, only those that some action relates get a difference.
constexpr std::size_t mostForAllDifferences = 6;
/// Moves of a limit, on edges from outside its loop, before it jumps to a threshold.
constexpr int freeMoves = 6;
/// For ruling out the wraps and releases of one edge.
constexpr Allowance edge{"invariants::edge", 400};
/// Fewer wraps give sharper invariants, which may rule out more wraps.
constexpr int mostRounds = 2;
} // namespace invariants

// The star
namespace star {
/// For all the loops that one loop is rewritten into.
constexpr Allowance allowance{"star::allowance", 5000};
/// For a loop that lacks an end or a bound on its cost.
constexpr int mostAbstractions = 30;
/// For a loop that has both, and is only made more exact.
constexpr int mostSharpenings = 3;
/// Atoms of such a body. Rewriting copies it, and the loops around it have to read the copies.
constexpr std::size_t largestToSharpen = 60;
/// Atoms of any body that is rewritten.
constexpr std::size_t largestToRewrite = 400;
/// Atoms of a body whose turns are taken in pairs.
constexpr std::size_t largestToUnroll = 40;
/// Of a state machine whose control flow is refined.
constexpr std::size_t mostStates = 8;
/// As the border between two phases.
constexpr std::size_t mostConditionsTried = 14;
/// As the major part of a lexicographic ranking.
constexpr std::size_t mostRankingsTried = 6;
/// Over a transition, to eliminate its quantified symbols.
constexpr int mostPasses = 4;
} // namespace star

// The iteration domains
namespace domains {
/// For each domain, so that one that fails leaves the others their turn.
constexpr Allowance allowance{"domains::allowance", 2500};
/// For the convex hull of the states after a turn.
constexpr Allowance guardHull{"domains::guardHull", 80};
/// Variables of that hull.
constexpr std::size_t mostForConvexHull = 4;
/// With more variables, the guards leave out their differences.
constexpr std::size_t mostForAllDifferences = 5;
/// For one attempt at the hull of changes.
constexpr Allowance changeHull{"domains::changeHull", 600};
/// Variables of that hull, whose size can be exponential in its dimension.
constexpr std::size_t mostChanging = 7;
/// Its interval terms.
constexpr std::size_t mostIntervalsInAll = 6;
/// The same for a large body.
constexpr std::size_t mostIntervalsIfLarge = 3;
/// In atoms.
constexpr std::size_t largeBody = 80;
/// The same after a failed attempt.
constexpr std::size_t mostIntervalsOnRetry = 1;
/// The same where a logarithm already limits the turns.
constexpr std::size_t mostIntervalsIfScaling = 2;
/// Candidates for interval terms.
constexpr std::size_t mostArguments = 16;
/// Terms tried for shrinking, and for growing.
constexpr std::size_t mostCandidates = 6;
/// Atoms of a body that is tried for shrinking in two turns.
constexpr std::size_t largestToDouble = 60;
/// Atoms of a body that is read as a polynomial map.
constexpr std::size_t largestSolvable = 80;
/// Of the affine hull that finds the new values on which branches agree.
constexpr std::size_t mostTermsInHull = 16;
/// Of a polynomial in that map or in an orbit.
constexpr unsigned highestDegree = 12;
/// Of the space that an orbit spans.
constexpr std::size_t mostDimensions = 10;
/// Of one polynomial in it.
constexpr std::size_t mostSummands = 60;
/// For bounding one turn's change.
constexpr int mostCubes = 32;
/// Summed besides the cost.
constexpr std::size_t mostOtherVariables = 4;
/// Terms of known growth that such a bound may use.
constexpr std::size_t mostInexactArguments = 10;
/// Interval terms of a potential.
constexpr std::size_t mostIntervalsInPotential = 3;
/// Tried for one sum.
constexpr int mostPotentials = 3;
/// The absolute value of each doubles the cases that a bound is drawn from.
constexpr std::size_t mostSpreading = 5;
/// In atoms.
constexpr std::size_t largestSpreading = 60;
/// Turns within which a rotation is shown to break a condition.
constexpr std::size_t mostRotationTurns = 200;
/// Turns within which a periodic variable is back at its value. No more are ever taken as one.
constexpr int longestPeriod = 6;
/// Variables tried as the size that a capacity follows.
constexpr std::size_t mostSizes = 3;
/// Inner loops that step by the counter, in one harmonic sum.
constexpr std::size_t mostStrides = 3;
} // namespace domains

// Recursion
namespace recursion {
/// Elimination is cubic in the members of a cycle, where they all call each other. A larger cycle is broken.
constexpr std::size_t mostMembersSolved = 48;
/// Of a cycle that meets unknown code. Its cost has no bound, and a larger one is slow to show that.
constexpr std::size_t mostMembersIfDoubtful = 4;
/// So is one with more edges.
constexpr std::size_t mostEdgesSolved = 1500;
/// A cycle with no more members is never broken: if it is not solved, its calls are known by their mod/ref.
constexpr std::size_t mostMembersKept = 8;
/// Hubs of a larger one that is solved. Each nests the solution one star deeper.
constexpr std::size_t mostHubsSolved = 5;
/// Atoms of a solution under way. Each round copies it into every call.
constexpr std::size_t largestSolution = 20'000;
/// Widening ends by itself, but may shed as little as one law a round.
constexpr int mostRounds = 24;
/// For one round of one star.
constexpr Allowance widening{"recursion::widening", 5000};
/// The first rounds see only shallow recursions, so their laws are found afresh, not weakened.
constexpr int mostRestarts = 4;
/// For each fact about the nodes of a call tree.
constexpr Allowance tree{"recursion::tree", 6000};
/// For bounding a node's cost.
constexpr int mostCubes = 120;
/// Terms in that bound besides the node's size.
constexpr std::size_t mostOtherArguments = 10;
/// Tried as the size.
constexpr std::size_t mostDirections = 12;
/// Tried, for each, as the condition on the root.
constexpr std::size_t mostThresholds = 4;
/// Atoms of what a call does to the state; a node has a copy for each of its calls.
constexpr std::size_t largestEffect = 70;
/// Atoms of a widened summary that is kept beside the bounds from its tree.
constexpr std::size_t largestKept = 400;
/// Different drops in size among the children of a node that the characteristic polynomial tells apart.
constexpr int mostDrops = 4;
} // namespace recursion

// Summaries of procedures
namespace procedures {
/// For the bounds of a procedure.
constexpr Allowance allowance{"procedures::allowance", 1'000'000};
/// For one above code of unknown cost, which has a worst case only for inputs that avoid that code.
constexpr Allowance doubtful{"procedures::doubtful", 4000};
/// The same if the callee's summary has no such inputs itself.
constexpr Allowance hopeless{"procedures::hopeless", 400};
/// For the summary of a variant with loops. Past it, the further outputs that it was made for are unknown.
constexpr Allowance variant{"procedures::variant", 2500};
/// A larger one of the first kind would only use up its allowance.
constexpr std::size_t largestIfDoubtful = 1000;
/// So would a larger one of the second.
constexpr std::size_t largestIfHopeless = 100;
/// What a callee adds to that size at most, since its summary is condensed.
constexpr std::size_t largestAsCallee = 70;
/// For each step of condensing a summary.
constexpr Allowance condensation{"procedures::condensation", 1500};
/// Atoms of a summary that callers get whole.
constexpr std::size_t largestKept = 70;
/// Of the condition under which a condensed summary has no bound.
constexpr std::size_t mostAtomsOfEscapes = 24;
/// Written values that it limits.
constexpr std::size_t mostOutputs = 12;
/// Inputs that it relates them to.
constexpr std::size_t mostInputs = 6;
/// For relating the cost of one outcome to the progress that it makes.
constexpr Allowance progress{"procedures::progress", 500};
/// Tried as the measure of that progress.
constexpr std::size_t mostMeasuresOfProgress = 3;
/// For the polyhedron at one call, under `--entry`.
constexpr Allowance context{"procedures::context", 1500};
/// In that polyhedron.
constexpr std::size_t mostGlobals = 48;
/// Arguments whose differences it has.
constexpr std::size_t mostArgumentsRelated = 8;
} // namespace procedures

// Preconditions
namespace preconditions {
/// For all analyses of the ordinary runs of one component.
constexpr Allowance allowance{"preconditions::allowance", 20'000};
/// Of such an analysis. Each gives up the expectations that no precondition secures.
constexpr int mostRounds = 3;
/// For securing one expectation.
constexpr Allowance abduction{"preconditions::abduction", 800};
/// Constraints that it may add.
constexpr int mostSteps = 6;
/// Of one precondition.
constexpr std::size_t mostConstraints = 12;
} // namespace preconditions

// Envelopes: from a formula to a bound
namespace envelope {
/// For each way of finding an envelope.
constexpr Allowance allowance{"envelope::allowance", 4000};
/// Independent loops multiply the exact pieces; beyond this, only the formula is sought.
constexpr int mostExactCubes = 48;
/// The same for a large formula, where each is dear and they seldom cover all.
constexpr int mostExactCubesIfLarge = 12;
/// In atoms.
constexpr std::size_t largeFormula = 1000;
/// Pieces that cover more runs each.
constexpr int mostCoarseCubes = 40;
/// Constraints of the regions with no bound. With more, the cases in between are too narrow to be of use.
constexpr std::size_t largestUnbounded = 128;
/// Into which the signs of the inputs split one piece that is bounded by magnitudes.
constexpr std::size_t mostOrthants = 16;
/// Rounds of fitting a formula and seeking runs that beat it.
constexpr int mostRefits = 17;
/// From this round on, the formula is raised above the fit: by an eighth, then to twice as much.
constexpr int firstOvershoot = 13;
/// Such runs in one round.
constexpr int cubesPerRefit = 6;
/// Units for one piece.
constexpr long priceOfLinearCube = 4;
/// Units for one with products.
constexpr long priceOfPolynomialCube = 30;
/// Tried for one cube.
constexpr std::size_t mostPolynomialCeilings = 4;
/// A cube with more is projected first.
constexpr std::size_t mostSymbolsKept = 10;
/// Of the region of a piece.
constexpr std::size_t mostConstraints = 48;
/// For pushing a polynomial to the edge of a region.
constexpr int mostSteps = 80;
/// Of that polynomial.
constexpr unsigned mostDegree = 16;
/// In one cube, whose arguments get limits in terms of the inputs.
constexpr std::size_t mostCurves = 20;
/// Each doubles the parts of a piece; the other curves are only known not to be negative.
constexpr std::size_t mostCurvesCut = 3;
} // namespace envelope

// Fitting a polynomial above pieces
namespace fit {
/// Of interval terms; beyond this only plain ones are kept.
constexpr std::size_t mostArguments = 28;
/// Of interval terms, in a basis.
constexpr std::size_t mostProducts = 56;
/// Constants inside one interval term.
constexpr std::size_t mostOffsetsTried = 3;
/// Interval terms whose constants are tuned.
constexpr std::size_t mostArgumentsTuned = 4;
/// Of a basis that is fitted again with its correction terms.
constexpr std::size_t mostElementsCorrected = 36;
/// Of one piece, as sample points.
constexpr std::size_t mostVertices = 3;
/// Of one piece, followed to far sample points.
constexpr std::size_t mostRays = 5;
/// Of solving the linear program and checking its result.
constexpr int mostRounds = 40;
/// Checked in all those rounds.
constexpr int mostCells = 3000;
/// That a failed check adds.
constexpr std::size_t mostRowsPerCell = 12;
/// The simplex is slow with many rows. Beyond these, a row waits until a solution breaks it.
constexpr std::size_t mostRowsAtOnce = 48;
/// That a polynomial is not negative on a region.
constexpr int mostCellsForOneProof = 200;
} // namespace fit

// Bounds, cases and obstacles
namespace extraction {
/// For deciding whether any run returns.
constexpr Allowance returnCheck{"extraction::returnCheck", 700};
/// For the cases of one bound.
constexpr Allowance cases{"extraction::cases", 4000};
/// Different values among them.
constexpr std::size_t mostValues = 32;
/// For the condition of one.
constexpr int mostCubesPerValue = 24;
/// For each of the two finest slices of a loop.
constexpr Allowance firstSlices{"extraction::firstSlices", 2500};
/// If two have failed, a coarser one succeeds quickly or not at all.
constexpr Allowance laterSlices{"extraction::laterSlices", 700};
/// For the ordinary runs of the finest one.
constexpr Allowance ordinarySlice{"extraction::ordinarySlice", 1500};
/// A larger slice would only use up its allowance.
constexpr std::size_t largestSlice = 120;
/// A larger slice that keeps the other loops uses it up on those.
constexpr std::size_t largestWithOtherLoops = 70;
/// Of calls within a helper that an obstacle takes to compute from its arguments alone.
constexpr int mostLevels = 3;
} // namespace extraction

// Proofs of assertions
namespace proof {
/// For summarising one form of the program.
constexpr Allowance summaries{"proof::summaries", 15'000};
/// For refuting one way to a failure.
constexpr Allowance failure{"proof::failure", 1500};
/// For all the other forms together.
constexpr Allowance retries{"proof::retries", 10'000};
/// Of assuming that values do not wrap, and proving that.
constexpr int mostRoundsOfWraps = 2;
/// More ways to one failure are joined into one.
constexpr std::size_t mostWays = 12;
/// In atoms.
constexpr std::size_t largestWay = 6000;
/// Atoms of a summary. An assertion may need any relation, so more is kept than for a bound.
constexpr std::size_t largestKept = 500;
/// That inlining may add.
constexpr std::size_t mostEdges = 1200;
/// A larger callee with no assertion is abstracted by its mod/ref.
constexpr std::size_t largestSummarized = 400;
/// Nodes of a loop that is unrolled once.
constexpr std::size_t largestDoubled = 120;
/// Of a recursive procedure, one for each value of a parameter.
constexpr std::size_t mostCopies = 64;
/// For simplifying one bound on a variable.
constexpr Allowance hull{"proof::hull", 300};
} // namespace proof

// Symbolic execution
namespace execution {
/// For the path conditions of all runs.
constexpr Allowance allowance{"execution::allowance", 4000};
/// For making one witness small.
constexpr Allowance shrinking{"execution::shrinking", 300};
/// Instructions of all runs. It also limits the memory that waiting runs take.
constexpr long mostWork = 20'000'000;
/// Instructions of one run before the others have their turn.
constexpr long workPerTurn = 50'000;
/// Its branches on unknowns in that time.
constexpr std::size_t decisionsPerTurn = 48;
/// Attempts to bring a value of a witness near zero.
constexpr int mostChoicesShrunk = 24;
/// Of a product; beyond it, the values of one factor are tried one by one.
constexpr unsigned highestDegree = 4;
/// Likewise.
constexpr std::size_t mostSummands = 64;
/// Instructions charged for copying a state.
constexpr long priceOfCopy = 150;
/// And for each of its parts, which reflects the memory that the copy keeps.
constexpr long priceOfPart = 4;
/// Instructions charged for ending a run.
constexpr long priceOfStop = 100;
/// Deeper runs take much memory here, and may overflow the stack when they are compiled.
constexpr std::size_t mostFrames = 20'000;
/// An operand of `&`, `|` or `^` with more values than this goes to Z3 as a bit-vector.
constexpr int mostMasksTried = 16;
} // namespace execution

} // namespace tickbound::limits
