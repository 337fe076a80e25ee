#include "analyzer/models/library_work.h"

#include "analyzer/models/print_format.h"
#include "analyzer/support/text.h"

#include <algorithm>

namespace tickbound::models {

using code::Op;
using code::Operand;

namespace {

using Part = LibraryWork::Part;
using Kind = Part::Kind;

constexpr Part count(std::size_t argument) { return {Kind::Count, argument}; }
constexpr Part string(std::size_t argument) { return {Kind::String, argument}; }
constexpr Part atMost(Part part) {
  part.isExact = false;
  return part;
}

struct Entry {
  std::string_view names;
  LibraryWork::Parts parts;
};

constexpr std::array entries{
    Entry{"memcpy memmove mempcpy memset bcopy strncpy stpncpy memset_explicit", {count(2)}},
    Entry{"bzero explicit_bzero", {count(1)}},
    Entry{"memcmp bcmp memrchr strncmp strncasecmp read pread recv write pwrite send", {atMost(count(2))}},
    Entry{"memccpy", {atMost(count(3))}},
    Entry{"memmem", {atMost(count(1)), atMost(count(3))}},
    Entry{"memchr", {Part{Kind::SearchedBytes, 0, 2}}},
    Entry{"strlen strrchr rindex strdup puts fputs getenv remove system mkstemp", {string(0)}},
    Entry{"strcpy stpcpy strlcpy strxfrm", {string(1)}},
    Entry{"strcat strlcat rename fopen freopen setenv", {string(0), string(1)}},
    Entry{"strncat", {string(0), Part{Kind::Prefix, 1, 2}}},
    Entry{"strnlen strndup", {Part{Kind::Prefix, 0, 1}}},
    Entry{"strcmp strcasecmp strcoll", {atMost({Kind::ShorterString, 0, 1})}},
    Entry{"strchr index strchrnul", {Part{Kind::SearchedString}}},
    Entry{"strpbrk strstr strcasestr", {Part{Kind::SearchedString}, string(1)}},
    Entry{"strspn strcspn", {Part{Kind::Span}, string(1)}},
    Entry{"strtol strtoul strtoll strtoull strtod strtof strtold", {Part{Kind::Number}}},
    Entry{"atoi atol atoll atof perror", {atMost(string(0))}},
    Entry{"mbstowcs wcstombs", {Part{Kind::Unlimited}}},
    Entry{"calloc", {atMost({Kind::Product, 0, 1})}},
    Entry{"realloc fgets strftime", {atMost(count(1))}},
    Entry{"reallocarray fread fwrite", {atMost({Kind::Product, 1, 2})}},
    Entry{"qsort qsort_r", {atMost({Kind::Product, 1, 2})}},
    Entry{"sscanf vsscanf", {string(0), string(1)}},
    Entry{"printf", {atMost({Kind::Printed, 0})}},
    Entry{"fprintf dprintf sprintf asprintf", {atMost({Kind::Printed, 1})}},
    Entry{"snprintf", {atMost({Kind::Printed, 2})}},
    Entry{"vprintf vfprintf vdprintf vsprintf vsnprintf vasprintf scanf fscanf vscanf vfscanf gets getline "
          "getdelim strtok strtok_r strsep",
          {Part{Kind::Unlimited}}},
};

/// The arguments that a function's `_chk` form has before its last plain one.
struct CheckedForm {
  std::string_view names;
  std::size_t first, count;
};
constexpr std::array checkedForms{CheckedForm{"printf", 0, 1}, CheckedForm{"fprintf dprintf asprintf", 1, 1},
                                  CheckedForm{"fgets fread", 1, 1}, CheckedForm{"sprintf", 1, 2},
                                  CheckedForm{"snprintf", 2, 2}};

bool strip(std::string_view& name, std::string_view prefix, std::string_view suffix) {
  if (!name.starts_with(prefix) || !name.substr(prefix.size()).ends_with(suffix)) return false;
  name = name.substr(prefix.size(), name.size() - prefix.size() - suffix.size());
  return true;
}

Operand constant(long value) { return Operand::ofConstant(value); }

} // namespace

std::optional<LibraryWork> LibraryWork::of(const code::Function& callee, bool hasModel, CallSite& site) {
  std::string_view name = callee.name;
  const bool isBuiltin = strip(name, "__builtin_", "");
  const bool isChecked = strip(name, "__", "_chk");
  if (!(hasModel || isBuiltin || isChecked || callee.isOfSystem)) return std::nullopt;
  strip(name, "", "_inline");
  strip(name, "", "_unlocked");
  const auto* entry =
      std::ranges::find_if(entries, [&](const Entry& one) { return isAmongWords(name, one.names); });
  if (entry == entries.end()) return std::nullopt;
  Parts parts = entry->parts;
  for (const CheckedForm& form : checkedForms)
    if (isChecked && isAmongWords(name, form.names))
      for (std::size_t* argument : {&parts[0].first, &parts[0].second})
        if (*argument >= form.first) *argument += form.count;
  return LibraryWork(parts, site);
}

bool LibraryWork::isConstant() const {
  return std::ranges::all_of(parts_, [this](const Part& part) { return isConstant(part); });
}

bool LibraryWork::isConstant(const Part& part) const {
  const auto isFixed = [&](std::size_t index) {
    return site_->argument(index).kind == Operand::Kind::Constant;
  };
  const auto isLiteral = [&](std::size_t index) { return site_->literal(index).has_value(); };
  switch (part.kind) {
  case Kind::None: return true;
  case Kind::Count: return isFixed(part.first);
  case Kind::Product: return isFixed(part.first) && isFixed(part.second);
  case Kind::ShorterString: return isLiteral(part.first) || isLiteral(part.second);
  case Kind::Prefix: return isLiteral(part.first) || isFixed(part.second);
  case Kind::SearchedBytes: return isFixed(part.second);
  case Kind::Printed: {
    const std::optional<std::string> text = site_->literal(part.first);
    const std::optional<PrintFormat> format = text ? PrintFormat::parse(*text) : std::nullopt;
    return format && format->strings.empty() && format->widths.empty();
  }
  case Kind::Unlimited: return false;
  default: return isLiteral(part.first);
  }
}

Operand LibraryWork::sum(const Operand& first, const Operand& second) {
  return site_->number(Op::Add, {first, second});
}

Operand LibraryWork::upTo(const Operand& limit) {
  return site_->describedNumber(Op::Unknown, {constant(0), limit}, "the number of bytes touched by");
}

Operand LibraryWork::lengthOf(std::size_t argument) {
  return site_->describedNumber(Op::StringLength, {site_->argument(argument)},
                                "the length of a string passed to");
}

Operand LibraryWork::printed(std::size_t format) {
  const std::optional<std::string> text = site_->literal(format);
  const std::optional<PrintFormat> parsed = text ? PrintFormat::parse(*text) : std::nullopt;
  if (!parsed) return upTo({});
  Operand total = constant(parsed->bytes);
  for (const std::size_t index : parsed->strings) total = sum(total, lengthOf(format + 1 + index));
  for (const std::size_t index : parsed->widths) {
    // A negative width pads on the other side.
    const Operand width = site_->argument(format + 1 + index);
    const Operand negated = site_->number(Op::Subtract, {constant(0), width});
    total = site_->number(Op::Subtract, {total, site_->number(Op::Minimum, {width, negated})});
  }
  return total;
}

Operand LibraryWork::limitOf(const Part& part) {
  const auto whole = [&](std::size_t index) { return sum(lengthOf(index), constant(1)); };
  switch (part.kind) {
  case Kind::None: return constant(0);
  case Kind::Count: {
    // The size of `fgets` is an int, and a negative one reads nothing.
    const Operand size = site_->argument(part.first);
    return site_->number(Op::Subtract, {size, site_->number(Op::Minimum, {size, constant(0)})});
  }
  case Kind::Product: return site_->product(part.first, part.second);
  case Kind::String: return whole(part.first);
  case Kind::ShorterString:
    for (const std::size_t index : {part.first, part.second})
      if (site_->literal(index)) return whole(index);
    return site_->number(Op::Minimum, {whole(part.first), whole(part.second)});
  case Kind::Prefix: return site_->number(Op::Minimum, {whole(part.first), site_->argument(part.second)});
  case Kind::SearchedBytes: return site_->number(Op::Copy, {site_->argument(part.second)});
  case Kind::Printed: return printed(part.first);
  case Kind::Unlimited: return upTo({});
  default: return lengthOf(part.first);
  }
}

Operand LibraryWork::costOf(const Part& part, const Operand& limit) {
  Operand reached;
  switch (part.kind) {
  case Kind::SearchedString:
  case Kind::SearchedBytes:
    if (const std::optional<Operand> found = site_->foundPointer()) {
      const Operand stop =
          site_->pointer(Op::Fallback, {*found, site_->pointer(Op::Advance, {start_, limit}, 1)});
      reached = site_->distance(stop, start_);
    }
    break;
  case Kind::Span: reached = site_->consumed().value_or(Operand()); break;
  case Kind::Number:
    if (const std::optional<Operand> digits = site_->consumed()) {
      // A call that finds no number may have skipped blanks all the way.
      const Operand wasted = upTo(limit);
      site_->emit(Op::Assume,
                  {site_->number(Op::Equal, {site_->number(Op::Minimum, {*digits, wasted}), constant(0)})});
      reached = sum(*digits, wasted);
    }
    break;
  default: return part.isExact ? limit : upTo(limit);
  }
  // Where the pointers are not followed, the limit still holds.
  const Operand bytes = upTo(limit);
  if (reached.isRegister()) site_->emit(Op::Assume, {site_->number(Op::Equal, {bytes, reached})});
  return sum(bytes, constant(1));
}

void LibraryWork::measureArguments() {
  if (parts_[0].kind == Kind::SearchedString || parts_[0].kind == Kind::SearchedBytes)
    start_ = site_->pointer(Op::Copy, {site_->argument(0)});
  for (const Part& part : parts_) limits_.push_back(limitOf(part));
}

void LibraryWork::charge() {
  Operand total = constant(0);
  for (std::size_t index = 0; index < parts_.size(); ++index)
    total = sum(total, costOf(parts_.at(index), limits_[index]));
  site_->emit(Op::Tick, {total}, 0, "work");
}

} // namespace tickbound::models
