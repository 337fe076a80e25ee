// Operators, conversions and initialisers.
// options: -- -D_GNU_SOURCE -fno-sanitize=shift-base
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
void tick(long);
int nondet(void);

// case elvis-in-a-loop
void f(int n) { for (int i = 0; i < 3; i++) { int v = i * n ?: 2; tick(v); } }
// case elvis-pointer
void f(int n) { int a = 0, b = 0, *p = n > 2 ? &a : 0; int *q = p ?: &b; *q = 7; tick(a); }
// case elvis-side-effect
static int g(int n) { tick(1); return n; }
void f(int n) { tick(g(n) ?: 9); }
// case elvis-narrow
void f(int n) { unsigned char c = n; long v = c ?: 300L; tick(v); }
// case list-reads-earlier-element
void f(int n) { for (int i = 0; i < 2; i++) { int a[2] = { n + i, a[0] + 1 }; tick(a[1]); } }
// case list-writes-earlier-member
struct s { int a, b; };
static int poke(struct s *p) { p->a = 9; return 1; }
void f(int n) { struct s v = { 1, poke(&v) }; tick(v.a); }
// case struct-then-increment
struct p { int at; }; struct q { struct p from; int k; };
void f(int n) { struct p c = { n }; struct q v = { c, c.at++ }; tick(v.from.at); }
// case large-struct-then-call
struct p { int at; char pad[99]; int rest[40]; }; struct q { union { struct p p; } from; int k; };
static struct p c;
static int go(void) { c.at += 5; return 1; }
void f(int n) { c.at = n; struct q v = { { c }, go() }; tick(v.from.p.at); }
// case range-of-structs
struct s { int a, b; };
static int g(void) { tick(1); return 4; }
void f(int n) { struct s v[3] = { [0 ... 2] = { g(), 2 } }; tick(v[2].a + v[1].b); }
// case range-of-members
struct s { int a, b; };
static int g(void) { tick(1); return 4; }
void f(int n) { struct s v[3] = { [0 ... 2].b = g() }; tick(v[2].b); }
// case range-increment
void f(int n) { int a[4] = { [1 ... 3] = n++ }; tick(a[3] + n); }
// case range-static
static const int t[6] = { [1 ... 4] = 7, [2] = 1 };
void f(int n) { tick(t[2] + t[4] + t[5]); }
// case overridden-initialiser
static int g(void) { tick(5); return 1; }
void f(int n) { int a[2] = { [0] = g(), [0] = 2 }; tick(a[0]); }
// case updated-initialiser
struct p { int x, y; }; struct q { struct p p; };
void f(int n) { struct p o = { n, 4 }; struct q v = { .p = o, .p.x = 1 }; tick(v.p.y); }
// case excess-initialiser
static int g(void) { tick(5); return 1; }
void f(int n) { int a[1] = { n, g() }; tick(a[0]); }
// case constant-p-after-inlining
static inline __attribute__((always_inline)) void g(int k) { tick(__builtin_constant_p(k) ? 1 : 5); }
void f(int n) { g(3); }
// case constant-p-operand
static int g(void) { tick(3); return 1; }
void f(int n) { (void)__builtin_constant_p(g()); }
// case object-size-operand
static char b[9];
static char *g(void) { tick(3); return b; }
void f(int n) { (void)__builtin_object_size(g(), 0); }
// case generic-operands
static int g(void) { tick(3); return 1; }
void f(int n) { tick(_Generic(g(), int: n, default: g())); }
// case generic-lvalue
void f(int n) { int a = 0; long b = 0; _Generic(n, int: a, long: b) = 5; tick(a - b); }
// case generic-address
void f(int n) { int a = 0; int *p = &_Generic(n, int: a); *p = 5; tick(a); }
// case choose-lvalue
void f(int n) { int a = 0, b = 0; int *p = &__builtin_choose_expr(0, b, a); *p = n; tick(a); }
// case extension-address
void f(int n) { int a = 0; int *p = &__extension__ a; *p = n; tick(a); }
// case real-part-of-an-integer
void f(int n) { int a = 0; int *p = &__real__ a; *p = n; tick(a); }
// case real-part-assigned
void f(int n) { int a = 0; __real__ a = n; tick(a); }
// case complex-integer
void f(int n) { _Complex int z = n; __imag__ z = 4; z = z * z; tick(__real__ z); }
// case vector-element
typedef int v4 __attribute__((vector_size(16)));
void f(int n) { union { v4 v; int a[4]; } u = { .a = { 1, 1, 1, 1 } }; u.v[2] = n; u.v += 1; tick(u.a[2]); }
// case vector-store-over-ints
typedef int v4 __attribute__((vector_size(16), aligned(4)));
void f(int n) { int a[4] = { 0 }; *(v4 *)a = (v4){ n, n, n, n }; tick(a[3]); }
// case vla-typedef-size
static int g(void) { tick(2); return 3; }
void f(int n) { typedef int row[g()]; row a, b; a[0] = b[0] = 1; tick(sizeof a); }
// case vla-typedef-pointer
static int g(void) { tick(2); return 3; }
void f(int n) { typedef int (*rows)[g()]; rows p = 0; (void)p; }
// case vla-cast
void f(int n) { int k = 1; char b[64]; (void)(char (*)[k++])b; tick(k); }
// case vla-parameter
static int g(void) { tick(2); return 3; }
static void h(int a[][g()]) { (void)a; }
void f(int n) { int a[3][3]; h(a); }
// case vla-parameter-changes-another
static void h(int k, int a[k++]) { tick(k); }
void f(int n) { int a[9]; h(2, a); }
// case vla-sizeof-operand
void f(int n) { int m = 2, k = 0; int a[3][m]; tick(sizeof a[k++] > 0); tick(k); }
// case vla-sizeof-type
void f(int n) { int k = 1; (void)sizeof(int[k++]); tick(k); }
// case vla-alignof-type
void f(int n) { int k = 1; (void)_Alignof(int[k++]); tick(k); }
// case vla-typeof
void f(int n) { int m = 2, k = 0; int a[3][m]; __typeof__(a[k++]) b; b[0] = 0; tick(k); }
// case vla-parenthesised
void f(int n) { int k = 1; int (a[k++]); a[0] = 0; tick(k); }
// case vla-two-sizes
void f(int n) { int k = 1, m = 2; int a[k++][m++]; a[0][0] = 0; tick(k + m); }
// case vla-row-stride
void f(int n) { int m = 2; int a[2][m]; int *p = &a[0][0]; p[2] = 0; a[1][0] = n; tick(p[2]); }
// case vla-in-a-struct-of-sizes
void f(int n) { int k = 2; int a[k]; k = 9; tick(sizeof a / sizeof *a); }
// case byte-shifted-and-added
void f(int n) { unsigned char b = 125 + n; long v = (b << 24) + 1; tick(v < 100); }
// case sign-extension-by-shifts
void f(int n) { int x = n + 5; tick((x << 28) >> 28); }
// case mask-walks-off
void f(int n) { int k = 0; for (int m = 1; m > 0; m <<= 1) k++; tick(k); }
// case one-into-the-sign
void f(int n) { if (n < 0 || n > 5) return; int m = 1 << (26 + n); tick(m < 1 ? 3 : 0); }
// case shifted-field-until-negative
struct s { int m; };
void f(int n) { struct s v = { 1 }, *p = &v; while (p->m > 0) p->m <<= 1; tick(4); }
// case wide-bit-field-wraps
struct s { unsigned long long x : 40; };
void f(int n) { struct s v = { 0 }; tick(v.x - 1 > 0xffffffffffULL); }
// case bit-field-assignment-value
struct s { int x : 3; unsigned y : 2; };
void f(int n) { struct s v = { 0, 0 }; tick(v.x = n); tick(v.y += n); tick(v.y++); tick(++v.y); }
// case enum-bit-field
enum e { A, B, C, D }; struct s { enum e k : 2; };
void f(int n) { struct s v; v.k = D; tick(v.k); }
// case bool-conversions
void f(int n) { _Bool b = n * 256; tick(b); b += 2; tick(b); b--; tick(b); b--; tick(b); b = 0.5; tick(b); }
// case bool-from-a-pointer
void f(int n) { _Bool b = n > 1 ? &n : 0; b |= 2; b &= 2; tick(b); }
// case compound-with-a-float
void f(int n) { int k = n; k *= 1.5; k += 0.9; tick(k); }
// case compound-unsigned-division
void f(int n) { int k = -n; k /= 2u; tick(k > 100); k = -n; k %= 3u; tick(k); }
// case compound-shift-of-a-char
void f(int n) { signed char c = -n; c >>= 1; tick(c); unsigned char u = 200; u <<= 1; tick(u); }
// case enum-outside-its-names
enum e { A, B };
void f(int n) { enum e v = n; switch (v) { case A: return; case B: return; } tick(4); }
// case character-constants
void f(int n) { tick('\377'); tick(L'\377'); tick('ab'); }
// case int128
void f(int n) { __int128 v = n; v <<= 70; tick((long)v); tick((long)(v >> 69)); }
// case statement-expression-struct
struct s { int a; };
void f(int n) { struct s v = ({ struct s t = { n }; t; }); tick(v.a); }
// case statement-expression-after-a-label
void f(int n) { tick(({ int k = 1; if (n > 2) goto out; k = 5; out: k; })); }
// case conditional-struct
struct s { int a; };
void f(int n) { struct s x = { 1 }, y = { 7 }; x = n > 2 ? y : x; y.a = 0; tick(x.a); }
// case swapped-by-a-literal
struct s { int a, b; };
void f(int n) { struct s v = { n, 9 }; v = (struct s){ v.b, v.a }; tick(v.b); }
// case swapped-by-a-call
struct s { int a, b; };
static struct s flip(const struct s *p) { struct s r; r.a = p->b; r.b = p->a; return r; }
void f(int n) { struct s v = { n, 9 }; v = flip(&v); tick(v.b); }
// case literal-in-a-loop
void f(int n) { for (int i = 0; i < 3; i++) { int *p = (int[2]){ 1 }; tick(p[1]); p[1] = 5; } }
// case cast-to-a-union
union u { int *p; long k; };
void f(int n) { int a = 0; union u v = (union u)&a; *v.p = n; tick(a); }
// case transparent-union-in-the-prototype
typedef union { int *i; long *l; } any __attribute__((transparent_union));
static void set(any, int);
void f(int n) { int k = 0; set(&k, n); tick(k); }
static void set(int *p, int n) { *p = n; }
// case transparent-union-second-member
typedef union __attribute__((transparent_union)) { int *i; long *l; } any;
static void set(any p, int n) { *p.l = n; }
void f(int n) { long k = 0; void (*g)(any, int) = set; g(&k, n); tick(k); }
// case array-member-of-a-result
struct s { int a[2]; };
static struct s g(int n) { return (struct s){ { 1, n } }; }
void f(int n) { tick(g(n).a[1]); }
// case string-fills-the-array
void f(int n) { struct { char a[2]; char b; } v = { "xy", 3 }; tick(v.b + v.a[1]); }
// case wide-string
static const int w[] = L"abc";
void f(int n) { for (const int *p = w; *p; p++) tick(1); }
// case static-from-a-literal
struct s { int a; int *p; };
static int k; static const struct s v = (struct s){ 4, &k };
void f(int n) { k = 0; *v.p = n; tick(k + v.a); }
// case flexible-constant
static const struct { int n; int a[]; } t = { 3, { 1, 2, 9 } };
void f(int n) { for (int i = 0; i < t.n; i++) tick(t.a[i]); }
// case constant-union-other-member
static const union { int i; unsigned char b[4]; short h; } u = { 0x01020304 };
void f(int n) { tick(u.b[1] + u.h); }
// case negative-zero-bits
static const double z[1] = { -0.0 };
void f(int n) { long k; memcpy(&k, z, 8); tick(k != 0); }
// case old-style-promotion
static int g(c) char c; { return c; }
void f(int n) { tick(g(n + 254)); }
// case atomic-operations
void f(int n) { int k = 0, e = 1; __atomic_fetch_add(&k, n, 0); __atomic_compare_exchange_n(&k, &e, 3, 0, 0, 0); tick(e); }
// case atomic-pointer
void f(int n) { int a = 0, *p = 0; __sync_val_compare_and_swap(&p, 0, &a); *p = n; tick(a); }
// case overflow-builtin
void f(int n) { struct { char a; int b; } v = { 0, 0 }; __builtin_add_overflow(n, 300, &v.a); tick(v.a); }
// case offsetof-with-an-index
struct s { int a[9]; };
void f(int n) { int k = 1; tick(offsetof(struct s, a[k++])); tick(k); }
// case float-counter-changed-by-a-pointer
void f(int n) { float x, *p = &x; int once = 1; for (x = 0; x < 3; x += 1) { tick(1); if (once-- > 0) *p = -2; } }
// case float-counter-step-skipped
void f(int n) { int k = 0; for (double x = 0; x < 2;) { tick(1); if (k++ & 1) x += 1; } }
// case float-counter-two-steps
void f(int n) { int k = 0; for (double x = 0; x < 4; x += 1) { tick(1); if (k++ < 2) x -= 1; } }
// case float-counter-reset-elsewhere
void f(int n) { double x = -3; if (n > 2) x = 0; for (; x < 2; x++) tick(1); }
// case float-step-has-a-value
void f(int n) { double x = 0; while (x < 3) tick((int)(x += 1)); }
// case null-plus-number
void f(int n) { char *p = (char *)0 + n; if (p) tick(7); else tick(1); }
// case pretty-function-length
void f(int n) { tick(strlen(__PRETTY_FUNCTION__) > 1 ? 1 : 5); }
// case pretty-function-size
void f(int n) { tick(20 - sizeof __PRETTY_FUNCTION__); }
// case field-wide-compared-to-negative
void f(int n) { struct { unsigned long a : 40; } s = { 0xffffffffff }; if (s.a == -1) tick(5); else tick(1); }
// case order-of-a-release
static int up(void) { tick(5); return 0; }
static int down(void) { tick(-5); return 0; }
// run: none
// expect: assumption release-order
void f(int n) { tick(down() + up()); }
// case pretty-name-character
void f(int n) { tick(200 - __PRETTY_FUNCTION__[0]); }
// case pointer-minus-null
void f(int n) { int k; long a = (char *)&k - (char *)0; if (a) tick(7); }
// case pointer-minus-null-and-back
void f(int n) { int k; long a = (char *)&k - (char *)0; k = 1; *(int *)a = 7; tick(k); }
