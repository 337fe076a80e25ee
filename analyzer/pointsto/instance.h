#pragma once

#include "analyzer/pointsto/origins.h"
#include "analyzer/pointsto/regions.h"
#include "analyzer/pointsto/scans.h"

namespace tickbound::pointsto {

using InstanceId = std::uint32_t;

/// How a call departs from what the reported version of a function assumes.
struct Context {
  /// Whether the inputs may overlap each other and static objects.
  bool mayOverlap = false;
  /// Whether pointers that the function compares may point into different arrays.
  bool isUnanchored = false;
  /// Whether they may lie a part of an element apart.
  bool measuresBytes = false;
  /// Whether callers know it only by its `CoarseEffects`, and it knows nothing of the memory that they leave.
  bool isOpaque = false;
  /// The functions that inputs are known to point to.
  std::map<Region, std::set<code::FunctionId>> functions;

  /// The constant tables that inputs are known to point to.
  std::map<Region, code::ObjectId> tables;
  /// Whether the objects of the parameters may be among `Region::escaped`.
  bool hasEscapedInputs = false;
  /// For a string that is edited in place: the input through which it is written, by the one that reads it.
  std::map<Region, Region> writers = {};

  static Context opaque() { return {true, true, false, true, {}, {}}; }
  friend auto operator<=>(const Context&, const Context&) = default;
};

/// How much code that is not analysed may change.
enum class Clobber : std::uint8_t {
  Nothing,
  Reachable, ///< a function with no body
  Statics,   ///< a confined callback: the inputs stay as they are, unless it is handed them
  Everything ///< both, or code that is not modelled
};

constexpr Clobber operator|(Clobber a, Clobber b) {
  return a == Clobber::Nothing || a == b ? b : b == Clobber::Nothing ? a : Clobber::Everything;
}

/// Says that an input pointer lies a whole number of elements from another, as `end` does from `begin`.
struct Anchor {
  Region base;
  Bytes elementSize;
};

struct CellUse {
  bool isRead = false;
  bool isStored = false;
};

/// The pointers that have been put into memory since entry.
struct StoredPointers {
  struct Entry {
    Targets value;
    /// Whether the place holds nothing else on any path.
    bool isDefinite = false;
    friend bool operator==(const Entry&, const Entry&) = default;
  };
  using Entries = FlatMap<ByteRange, Entry>;
  /// Most blocks pass them on unchanged.
  CopyOnWrite<Entries> entries;
  Clobber clobber = Clobber::Nothing;
  /// Whether blocks may hold pointers that no entry shows, and that lead beyond `Region::escaped`.
  bool blocksLeadAnywhere = false;

  /// Returns whether it grew.
  bool join(const StoredPointers& other);
  /// The chosen places may hold something else too.
  void makeIndefinite(auto isChosen) {
    for (std::size_t index = 0; index < entries->size(); ++index)
      if (const auto& [place, entry] = *entries->nth(index); entry.isDefinite && isChosen(place))
        entries.edit().nth(index)->second.isDefinite = false;
  }
};

/// What callers need to know of a function. It only ever covers more runs.
struct ModRefSummary {
  ByteRanges writes;
  /// What it takes to be changed only by the writes that it sees as overlapping.
  ByteRanges relied;
  Clobber clobber = Clobber::Nothing;
  /// The cells of its inputs, and the pointers and strings in static objects: its further parameters.
  FlatMap<Cell, CellUse> cells;
  /// Missing if it never returns.
  std::optional<StoredPointers> atExit;
  Targets returned;
  /// Its own regions that unknown code may come to reach.
  FlatSet<Region> exposed;
  /// The inputs that it gives to functions with no body, and those that it calls.
  std::set<Region> handedOut, called;
  /// The arrays that it may search for a sentinel, other than strings.
  std::set<Region> scanned;
  std::map<Region, Anchor> anchors;
  /// The struct that it takes an input to be.
  FlatMap<Region, code::TypeId> views;
  /// Set once it touches more regions than are worth telling apart. Calls then use the instance that lets
  /// inputs overlap, whose summary says only that it may change all that it can reach.
  bool isCoarse = false;
  /// Set for a recursion that would otherwise turn coarse, as one down a tree does: all that lies below what
  /// an input's own pointers point to is one region.
  bool hasShortChains = false;
};

inline bool pointsToVoid(const std::vector<code::Type>& types, const code::Type& type) {
  return type.shape == code::Type::Shape::Pointer && types[type.element].name == "void";
}

/// Those in other regions.
Targets without(const Targets& targets, Region region);

/// One function that a call may run.
struct Callee {
  code::FunctionId function;
  /// Missing if it has no body.
  std::optional<InstanceId> instance = {};
  /// What the regions of the instance's summary are to the caller.
  FlatMap<Region, Targets> images = {};
  /// Whether it hands code of the program to unknown code, which may then run it.
  bool leaksCallbacks = false;

  [[nodiscard]] Targets imageOf(const Target& target) const;
  [[nodiscard]] SmallVector<ByteRange, 4> imagesOf(const ByteRange& extent) const;
};

struct CallPlan {
  std::vector<Callee> callees;
  /// What a callee with no body is given, and may call.
  std::vector<Callee> callbacks;
  bool hasUnknownTarget = false;
  bool hasUnknownCallback = false;
  /// Of the code with no body that it may run.
  Clobber clobber = Clobber::Nothing;
  /// For a confined callback: all that its arguments lead to, by operand, leaving out pointers to `const`.
  std::map<std::size_t, Targets> handed;
  /// What it may write through any of them.
  Targets written;
  /// Whether a confined callback gives nothing but a new block or null.
  bool allocates = false;
};

/// What holds of a function's code in every context. Each is found on first use, and few functions need them.
struct CodeFacts {
  std::optional<Origins> origins;
  std::optional<Scans> scans;
};

/// A function in a context, with what the analysis of pointers found in it.
struct Instance {
  Instance(const code::Module& module, code::FunctionId id, Context context, CodeFacts& facts);

  /// Of the calls that it reaches, in the order of the code.
  [[nodiscard]] std::vector<const CallPlan*> plans() const;
  /// For any operand but a named register.
  [[nodiscard]] Targets targetsOf(const code::Operand& operand) const;
  /// What the pointer at an offset in an input or a static object points to on entry.
  [[nodiscard]] Region pointeeOf(Region region, Bytes offset) const {
    return summary.hasShortChains && region.hasParent() ? region.beyond() : region.pointee(offset);
  }
  /// All that its further arguments lead to, if it is variadic.
  [[nodiscard]] Region variadicRegion() const;
  /// Whether two pointers are sure to lie in one object.
  [[nodiscard]] bool haveSameOrigin(const code::Operand& first, const code::Operand& second) const;
  [[nodiscard]] const Scans& scans() const;
  [[nodiscard]] const code::Object* objectOf(Region region) const;
  /// The size of what an input is declared to point to; 1 if the declarations do not tell.
  [[nodiscard]] Bytes elementSizeOf(Region region) const;
  /// Whether it is an input that is declared as `char**`.
  [[nodiscard]] bool isTableOfStrings(Region region) const;
  /// Whether it ends with the activation.
  [[nodiscard]] bool isLocal(Region region) const;
  /// Whether a cell is a global of the integer program.
  [[nodiscard]] bool isGlobal(const Cell& cell) const;
  /// Whether a region can hold cells.
  [[nodiscard]] bool isTrackable(Region region) const;
  /// Whether it is a parameter's `const` object, which unknown code is taken not to change.
  [[nodiscard]] bool isProtected(Region region) const;
  [[nodiscard]] bool isChangedBy(Clobber clobber, Region region) const;
  /// Whether it or a callee may store to the bytes.
  [[nodiscard]] bool isWritten(const ByteRange& extent) const;
  /// Whether nothing changes them while the function runs.
  [[nodiscard]] bool isUnchanged(const ByteRange& extent) const {
    return !isChangedBy(summary.clobber, extent.at.region) && !isWritten(extent);
  }
  [[nodiscard]] bool mayOverlap(Region a, Region b) const;
  [[nodiscard]] bool mayOverlap(const ByteRange& a, const ByteRange& b) const;
  /// Tests byte ranges for overlap with the given one. It is fastest if those of a region come in a row.
  [[nodiscard]] auto overlapWith(const ByteRange& extent) const {
    return [this, extent, region = Region::null, doRegionsOverlap = false](const ByteRange& other) mutable {
      if (other.at.region == extent.at.region) return mayOverlap(other, extent);
      if (std::exchange(region, other.at.region) != other.at.region)
        doRegionsOverlap = mayOverlap(region, extent.at.region);
      return doRegionsOverlap;
    };
  }
  /// Whether `mayOverlap` denies it only by assuming that inputs are separate.
  [[nodiscard]] bool isAssumedSeparate(Region a, Region b) const;

  const code::Module* module;
  const code::Function* function;
  Context context;
  ModRefSummary summary;
  /// By register. A named register that is assigned more than once has none here.
  std::vector<Targets> targets;
  std::map<const code::Instruction*, CallPlan> calls;
  /// The cell that a load or a `StringLength` reads.
  std::map<const code::Instruction*, Cell> cellsRead;
  /// Those that it uses and `ModRefSummary::cells` does not list.
  std::set<Cell> localCells, globalCells;
  /// Writes of its own locals as well.
  ByteRanges allWrites;
  /// What the pointer cells of the summary hold at the exit.
  std::map<Cell, Targets> finalTargets;
  std::vector<bool> isReached;
  /// The functions like `setjmp` that it calls.
  std::set<std::string> returningTwice;
  bool isRecursive = false;
  /// Set if the analysis met its work limit. The instance is then opaque, and follows no pointer through
  /// memory or through a variable that changes.
  bool isCutOff = false;
  /// Whether it compares a pointer into an array member with one beyond that member, and so may walk on.
  bool crossesMembers = false;

private:
  [[nodiscard]] const code::Type* declaredTypeOf(Region region) const;
  [[nodiscard]] bool isShared(Region region) const;
  /// Whether it is a parameter's object, and no copy of its address has been stored or handed out.
  [[nodiscard]] bool isKeptPrivate(Region region) const;
  [[nodiscard]] bool isReachable(Region region) const;
  [[nodiscard]] bool covers(Region wide, Region other) const;

  /// The function's instances share them.
  CodeFacts* facts_;
};

} // namespace tickbound::pointsto
