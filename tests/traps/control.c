// Jumps, scopes, attributes and names.
// options: -- -D_GNU_SOURCE -fno-sanitize=shift-base
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
void tick(long);
int nondet(void);

// case cleanup-on-each-exit
static void done(int *p) { tick(*p); }
void f(int n) { for (int i = 0; i < 3; i++) { __attribute__((cleanup(done))) int k = i + 1; if (i == n) continue; if (i + 1 == n) break; if (n == 5) goto out; } out:; }
// case cleanup-in-a-for
static void done(int *p) { tick(*p); }
void f(int n) { for (__attribute__((cleanup(done))) int i = 0; i < n; i++) if (i == 3) return; }
// case cleanup-after-the-result
static void done(int *p) { *p = 0; }
static int g(int n) { __attribute__((cleanup(done))) int k = n; return k; }
void f(int n) { tick(g(n)); }
// case cleanup-on-a-backward-jump
static void done(int *p) { tick(1); }
void f(int n) { again: { __attribute__((cleanup(done))) int k = 0; if (n-- > 0) goto again; } }
// case cleanup-in-a-statement-expression
static void done(int *p) { tick(2); *p = 9; }
void f(int n) { tick(({ __attribute__((cleanup(done))) int k = n; k; })); }
// case cleanup-in-a-switch
static void done(int *p) { tick(2); }
void f(int n) { switch (n) { case 1: { __attribute__((cleanup(done))) int k = 0; break; } default:; } }
// case cleanup-of-a-struct
struct g { int *p; };
static void done(struct g *g) { *g->p += 3; }
void f(int n) { { __attribute__((cleanup(done))) struct g g = { &n }; } tick(n); }
// case cleanup-jump-back-in-one-scope
static void done(int *p) { tick(1); }
void f(int n) { again:; __attribute__((cleanup(done))) int k = 0; if (n-- > 0) goto again; }
// case duffs-device
void f(int n) { if (n <= 0) return; int k = (n + 2) / 3; switch (n % 3) { case 0: do { tick(1); case 2: tick(1); case 1: tick(1); } while (--k > 0); } }
// case case-ranges
void f(int n) { switch ((unsigned char)(n - 2)) { case 250 ... 255: tick(9); case 0: tick(1); break; case 3: default: tick(2); case 1: tick(4); } }
// case case-converted-to-unsigned
void f(int n) { switch ((unsigned)n - 1) { case -1: tick(9); break; case 1: tick(2); } }
// case declaration-before-the-first-case
void f(int n) { switch (n) { static int k = 4; tick(100); case 1: tick(k); } }
// case break-in-a-condition-block
void f(int n) { for (int i = 0; i < 3; i++) { int k = ({ if (i == n) break; 2; }); tick(k); } }
// case return-in-an-argument
static void g(int a) { tick(a); }
void f(int n) { g(({ if (n > 2) return; 3; })); }
// case computed-goto-table
void f(int n) { static void *t[] = { &&a, &&b }; a: tick(1); goto *t[n-- <= 0]; b: tick(2); }
// case local-labels
void f(int n) { ({ __label__ l; l: tick(1); if (n-- > 3) goto l; }); ({ __label__ l; l: tick(1); if (n-- > 0) goto l; }); }
// case continue-in-do-while-zero
void f(int n) { do { tick(1); if (n > 2) continue; tick(1); } while (0); }
// case assembly-jump-with-output
void f(int n) { int k = 0; __asm__ goto("movl $7, %0" : "=r"(k) : : : out); out: tick(k); }
// case assembly-memory-output
void f(int n) { int a[2] = { 0, 0 }; __asm__("movl $7, 4+%0" : "=m"(a)); tick(a[1]); }
// case assembly-memory-input-clobbered
void f(int n) { int k = 0; __asm__ volatile("movl $7, %0" : : "m"(k) : "memory"); tick(k); }
// case assembly-launders-a-pointer
void f(int n) { int k = 0, *p; __asm__("" : "=r"(p) : "0"(&k)); *p = n; tick(k); }
// case assembly-launders-a-field
void f(int n) { int k = 0; struct { int *p; } v = { &k }; __asm__("" : "+r"(v.p)); *v.p = n; tick(k); }
// case alias-of-a-variable
int first; extern int second __attribute__((alias("first")));
void f(int n) { first = 0; second = n; tick(first); }
// case alias-of-a-static
static int first; static int second __attribute__((alias("first")));
void f(int n) { first = 0; second = n; tick(first); }
// case label-joins-two-variables
int first; extern int second __asm__("first");
__attribute__((noipa)) static void set(int n) { second = n; }
void f(int n) { first = 0; set(n); tick(first); }
// case label-joins-two-functions
void real(void) { tick(4); }
void other(void) __asm__("real");
void f(int n) { other(); }
// case alias-of-an-alias
void real(void) { tick(4); }
void second(void) __attribute__((alias("real")));
void third(void) __attribute__((alias("second")));
void f(int n) { third(); }
// case weak-reference
void real(void) { tick(4); }
static void other(void) __attribute__((weakref("real")));
void f(int n) { other(); }
// case pragma-weak
void real(void) { tick(4); }
#pragma weak other = real
void other(void);
void f(int n) { other(); }
// case indirect-function
static void real(void) { tick(4); }
__attribute__((no_instrument_function)) static void (*choose(void))(void) { return real; }
void other(void) __attribute__((ifunc("choose")));
void f(int n) { other(); }
// case storage-order-attribute
struct __attribute__((scalar_storage_order("big-endian"))) s { unsigned short k; };
void f(int n) { unsigned short raw = 1; struct s v; memcpy(&v, &raw, 2); tick(v.k); }
// case storage-order-after-the-braces
struct s { unsigned short k; } __attribute__((scalar_storage_order("big-endian")));
static int get(void *p) { return ((struct s *)p)->k; }
void f(int n) { unsigned short raw[1] = { 1 }; tick(get(raw)); }
// case storage-order-pragma
#pragma scalar_storage_order big-endian
struct s { unsigned short k; };
#pragma scalar_storage_order default
void f(int n) { unsigned short raw = 1; struct s v; memcpy(&v, &raw, 2); tick(v.k); }
// case wrapping-by-attribute
__attribute__((optimize("wrapv"), no_sanitize("undefined"), noinline)) static int g(int k) { return k + 1 < k; }
void f(int n) { tick(g(2147483640 + (n & 7) + 2 * (n < 6))); }
// case packed-by-pragma
#pragma pack(push, 1)
struct s { char c; int k; };
#pragma pack(pop)
void f(int n) { struct s v = { 0, 0 }; ((char *)&v)[1] = 5; tick(v.k + sizeof v); }
// case mode-attribute
typedef int tiny __attribute__((mode(QI)));
void f(int n) { tiny k = n + 126; tick(k); }
// case static-local-keeps-its-value
static int next(void) { static int k = 1; return k++; }
void f(int n) { int a = next(); tick(next() - a); }
// case extern-in-a-block
int k;
void f(int n) { k = 0; { int k = 1; { extern int k; k = n; } } tick(k); }
// case thread-local
static _Thread_local int k;
static void set(int n) { k = n; }
void f(int n) { k = 0; set(n); tick(k); }
// case jump-back-with-setjmp
#include <setjmp.h>
static jmp_buf env; static int k;
void f(int n) { k = 0; setjmp(env); tick(1); if (k++ < n) longjmp(env, 1); }
// case builtin-setjmp
static void *env[5]; static int k;
__attribute__((noinline)) static void back(void) { __builtin_longjmp(env, 1); }
void f(int n) { k = 0; __builtin_setjmp(env); tick(1); if (k++ < n) back(); }
// case longjmp-out-of-a-callee
#include <setjmp.h>
static jmp_buf env; static int k;
static void fail(void) { k = 7; longjmp(env, 1); }
static void guarded(void) { if (!setjmp(env)) fail(); }
void f(int n) { k = 0; guarded(); tick(k); }
// case variadic-pointer
static void set(int n, ...) { va_list ap; va_start(ap, n); *va_arg(ap, int *) = n; va_end(ap); }
void f(int n) { int k = 0; set(n, &k); tick(k); }
// case variadic-struct-with-a-pointer
struct s { int *p; };
static void set(int n, ...) { va_list ap; va_start(ap, n); *va_arg(ap, struct s).p = n; va_end(ap); }
void f(int n) { int k = 0; set(n, (struct s){ &k }); tick(k); }
// case variadic-function-pointer
static void work(void) { tick(3); }
static void run(int n, ...) { va_list ap; va_start(ap, n); va_arg(ap, void (*)(void))(); va_end(ap); }
void f(int n) { run(n, work); }
// case function-through-an-integer
static int k; static void work(void) { k = 3; }
void f(int n) { k = 0; uintptr_t a = (uintptr_t)work; ((void (*)(void))a)(); tick(k); }
// case table-entry-replaced
static void a(void) { tick(1); } static void b(void) { tick(9); }
static void (*t[2])(void) = { a, a };
void f(int n) { void (*g)(void) = b; t[n & 1] = g; t[1](); t[1] = t[0] = a; }
// case table-entry-copied-in
static void a(void) { tick(1); } static void b(void) { tick(9); }
static void (*t[1])(void) = { a }; static void (*const u[1])(void) = { b };
void f(int n) { memcpy(t, u, sizeof t); t[0](); }
// case handler-as-an-integer
static void a(void) { tick(1); } static void b(void) { tick(9); }
static union { void (*g)(void); uintptr_t k; } h = { a };
static void run(void) { h.g(); }
void f(int n) { h.k = (uintptr_t)b; run(); }
// case function-pointers-compared
static void a(void) {} static void b(void) { tick(1); }
void f(int n) { void (*g)(void) = n > 1 ? a : b; if (g == a) tick(5); }
// case pure-function-with-a-body
static int k;
__attribute__((pure)) static int g(void) { return k; }
void f(int n) { k = 1; int a = g(); k = n; tick(g() - a); }
// case noreturn-through-a-pointer
static void stop(int n) { tick(4); exit(n); }
void f(int n) { void (*g)(int) = stop; if (n > 2) g(n); }
// case tick-through-a-table
// run: none
// expect: worst >= n
static void (*const t[])(long) = { tick };
void f(int n) { t[0](n); }
// case recursion-shares-a-local
static void g(int n, int *up) { int k = 0; if (n > 0) g(n - 1, &k); *up = k + 1; }
void f(int n) { int k = 0; g(n, &k); tick(k); }
// case constant-local-table-in-recursion
static void g(int n) { const int t[2] = { n, 1 }; if (n > 0) g(n - 1); tick(t[0]); }
void f(int n) { g(n); }
// case table-written-by-assembly
void f(int n) { int t[2] = { 1, 1 }; __asm__("movl $7, %0" : "=m"(t[1])); tick(t[1]); }
// case table-written-through-its-row
void f(int n) { int t[2][2] = { { 1, 1 }, { 1, 1 } }; int *r = t[1]; r[1] = n; tick(t[1][1]); }
// case table-with-an-array-member
void f(int n) { struct { int a[2]; } t[1] = { { { 1, 1 } } }; *t[0].a = n; tick(t[0].a[0]); }
// case table-index-first
void f(int n) { int t[2] = { 1, 1 }; 1[t] = n; tick(t[1]); }
