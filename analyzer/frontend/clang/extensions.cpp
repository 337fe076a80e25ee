#include "analyzer/frontend/clang/extensions.h"

#include "analyzer/support/text.h"

#include <clang/Lex/Preprocessor.h>

namespace tickbound::frontend {

using namespace clang;

namespace {

/// From Clang 19's AttrHasAttributeImpl.inc and the GCC manual.
bool isUnderstoodAttribute(std::string_view name) {
  // The reader models these, or Clang has applied them to types and layouts.
  constexpr std::string_view modelled =
      "alias weak weakref weak_import selectany cleanup constructor destructor const pure noreturn _Noreturn "
      "returns_twice gnu_inline transparent_union may_alias section used retain interrupt signal isr aligned "
      "align packed mode vector_size ext_vector_type neon_vector_type neon_polyvector_type "
      "arm_sve_vector_bits "
      "riscv_rvv_vector_bits ms_struct gcc_struct address_space thread overloadable naked internal_linkage";
  constexpr std::string_view diagnostics =
      "access alloc_align alloc_size analyzer_noreturn annotate annotate_type argument_with_type_tag assume "
      "assume_aligned align_value availability btf_decl_tag btf_type_tag callback called_once counted_by "
      "counted_by_or_null sized_by sized_by_or_null deprecated designated_init diagnose_if enable_if "
      "enum_extensibility error fallthrough fd_arg fd_arg_read fd_arg_write flag_enum format format_arg "
      "lifetimebound malloc maybe_unused noderef nodiscard noescape nonnull nonnull_if_nonzero nonstring "
      "null_terminated_string_arg ownership_holds ownership_returns ownership_takes pointer_with_type_tag "
      "preferred_type returns_nonnull sentinel strict_flex_array suppress tainted_args type_tag_for_datatype "
      "unavailable unused warn_if_not_aligned warn_unused warn_unused_result warning bounded capability "
      "acquire_capability acquire_shared_capability release_capability release_shared_capability "
      "requires_capability requires_shared_capability try_acquire_capability assert_capability guarded_by "
      "pt_guarded_by acquired_after acquired_before lock_returned lockable locks_excluded "
      "exclusive_lock_function exclusive_locks_required exclusive_trylock_function shared_lock_function "
      "shared_locks_required shared_trylock_function unlock_function no_thread_safety_analysis nonblocking "
      "nonallocating reproducible unsequenced";
  constexpr std::string_view codeGeneration =
      "always_inline artificial code_align cold common disable_sanitizer_instrumentation disable_tail_calls "
      "dllexport dllimport export_name externally_visible flatten function_return hot import_module "
      "import_name "
      "indirect_branch leaf likely unlikely minsize min_vector_width model musttail no_builtin no_icf "
      "no_instrument_function no_profile_instrument_function no_reorder no_sanitize no_sanitize_address "
      "no_address_safety_analysis no_sanitize_coverage no_sanitize_memory no_sanitize_thread "
      "no_sanitize_undefined no_split_stack no_stack_limit no_stack_protector noalias nocf_check noclone "
      "nocommon "
      "nodebug noduplicate noinline noipa nomerge noplt not_tail_called nothrow optimize optnone "
      "patchable_function_entry progmem restrict simd stack_protect symver target target_clones tls_model "
      "uninitialized visibility zero_call_used_regs";
  constexpr std::string_view conventions = "aarch64_vector_pcs cdecl cmse_nonsecure_call "
                                           "cmse_nonsecure_entry far fastcall force_align_arg_pointer "
                                           "long_call micromips mips16 ms_abi near no_caller_saved_registers "
                                           "nomicromips nomips16 OS_main OS_task pcs "
                                           "preserve_all preserve_most preserve_none regcall regparm "
                                           "short_call stdcall sysv_abi thiscall vectorcall";
  return llvm::any_of(std::array{modelled, diagnostics, codeGeneration, conventions},
                      [&](std::string_view names) { return isAmongWords(name, names); });
}

/// Of those that Clang does not know: hints, placement, and notes for editors and other tools.
bool isUnderstoodPragma(std::string_view name) {
  return isAmongWords(name,
                      "loopbound entrypoint marker flowrestriction optimize target push_options pop_options "
                      "reset_options ivdep novector vector simd acc warning warn pedantic hdrstop ident "
                      "intrinsic function inline noinline auto_inline optimization_level config location "
                      "required CODE_SECTION DATA_SECTION DATA_ALIGN MUST_ITERATE UNROLL diag_suppress "
                      "diag_default diag_warning diag_error diag_remark diag_push diag_pop push pop "
                      "anon_unions language coverity CPROVER lint");
}

/// Whether the arguments of `optimize` name a flag that changes arithmetic or types.
bool changesMeaning(llvm::StringRef flags) {
  return llvm::any_of(
      std::array{"wrapv", "overflow", "pack", "short-", "signed-", "math", "fast", "precision"},
      [&](const char* word) { return flags.contains(word); });
}

void note(const Preprocessor& preprocessor, SourceLocation location, const std::string& name,
          const std::string& arguments, bool isPragma, std::vector<Extension>& found) {
  const SourceManager& sources = preprocessor.getSourceManager();
  const bool isUnderstood = isPragma ? isUnderstoodPragma(name) : isUnderstoodAttribute(name);
  if ((isUnderstood && !(name == "optimize" && changesMeaning(arguments))) ||
      sources.isInSystemHeader(location))
    return;
  found.push_back({sources.getExpansionLoc(location).getRawEncoding(),
                   (isPragma ? "the pragma `" : "the attribute `") + name + "`", isPragma});
}

/// The preprocessor gives a handler without a name the pragmas that no other takes.
class UnknownPragmas : public PragmaHandler {
public:
  explicit UnknownPragmas(std::vector<Extension>& found) : found_(found) {}

  void HandlePragma(Preprocessor& preprocessor, PragmaIntroducer introducer, Token& token) override {
    if (token.is(tok::eod)) return;
    const std::string name = preprocessor.getSpelling(token);
    std::string arguments;
    for (; token.isNot(tok::eod); preprocessor.Lex(token)) arguments += preprocessor.getSpelling(token);
    note(preprocessor, introducer.Loc, name, arguments, true, found_);
  }

private:
  std::vector<Extension>& found_;
};

} // namespace

ExtensionFinder::ExtensionFinder(Preprocessor& preprocessor, std::vector<Extension>& found)
    : preprocessor_(&preprocessor), found_(&found) {
  // The preprocessor owns its handlers.
  for (const char* space : {"", "GCC"})
    preprocessor.AddPragmaHandler(space, std::make_unique<UnknownPragmas>(found).release());
}

void ExtensionFinder::watch(const Token& token) {
  const bool followsSquareBracket = std::exchange(followsSquareBracket_, token.is(tok::l_square));
  if (listDepth_ == 0) {
    depth_ = followsSquareBracket && token.is(tok::l_square) ? 2 : 0;
    listDepth_ = token.is(tok::kw___declspec) ? 1 : token.is(tok::kw___attribute) ? 2 : depth_;
    return;
  }
  if (token.isOneOf(tok::l_paren, tok::l_square)) ++depth_;
  if (token.isOneOf(tok::r_paren, tok::r_square)) --depth_;
  if (depth_ == 0 || (depth_ == listDepth_ && token.is(tok::comma))) finishAttribute();
  if (depth_ == 0) listDepth_ = 0;
  if (listDepth_ == 0 || token.isAnnotation()) return;
  if (depth_ > listDepth_ && tok::isStringLiteral(token.getKind()))
    arguments_ += preprocessor_->getSpelling(token);
  // Of `gnu::packed`, the last word stays.
  if (depth_ == listDepth_ && token.getIdentifierInfo() != nullptr) {
    llvm::StringRef name = token.getIdentifierInfo()->getName();
    if (name.consume_front("__")) name.consume_back("__");
    name_ = name;
    location_ = token.getLocation().getRawEncoding();
  }
}

void ExtensionFinder::finishAttribute() {
  if (!name_.empty())
    note(*preprocessor_, SourceLocation::getFromRawEncoding(location_), name_, arguments_, false, *found_);
  name_.clear();
  arguments_.clear();
}

} // namespace tickbound::frontend
