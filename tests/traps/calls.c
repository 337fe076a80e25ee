// What calls change, and where pointers to functions lead.
// options: -- -D_GNU_SOURCE -fno-sanitize=shift-base
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
void tick(long);
int nondet(void);

// case weak-function-in-a-constant-table
extern void missing(void) __attribute__((weak));
static void (*const table[])(void) = { missing };
void f(int n) { if (!table[0]) tick(5); }
// case weak-variable-in-a-constant-pointer
extern int missing __attribute__((weak));
static int *const where = &missing;
void f(int n) { if (!where) tick(5); }
// case weak-function-through-a-local
extern void missing(void) __attribute__((weak));
static void run(void (*hook)(void)) { if (hook) hook(); else tick(5); }
void f(int n) { run(missing); }
// case fixed-address-in-a-table
static char *const table[] = { (char *)0, (char *)1 };
void f(int n) { if (table[n & 1]) tick(5); else tick(1); }
// case table-written-through-a-returned-pointer
static int table[] = { 1, 2 };
static int *row(void) { return table; }
void f(int n) { row()[1] = n; tick(table[1]); }
// case table-written-through-elvis
static int table[] = { 1, 2 };
void f(int n) { int *none = 0, *p = none ?: table; p[1] = n; tick(table[1]); }
// case table-written-through-a-search
static char table[] = "ab";
void f(int n) { char *p = memchr(table, 'b', 2); if (p) *p = 'b' + (n & 0); if (p) p[-1] = n; tick(table[0]); }
// case table-written-through-a-copy-result
static int table[] = { 1, 2 };
void f(int n) { int *p = memset(table, 0, 0); p[1] = n; tick(table[1]); }
// case table-written-by-scanf
static int table[] = { 1, 2 };
void f(int n) { sscanf("9", "%d", table + 1); tick(table[1]); }
// case table-written-by-an-atomic
static int table[] = { 1, 2 };
void f(int n) { __atomic_store_n(table + 1, n, 0); tick(table[1]); }
// case table-written-by-an-overflow-check
static int table[] = { 1, 2 };
void f(int n) { __builtin_add_overflow(n, 4, &table[1]); tick(table[1]); }
// case table-sorted
static int table[] = { 9, 2 };
static int order(const void *a, const void *b) { return *(int *)a - *(int *)b; }
void f(int n) { qsort(table, 2, sizeof *table, order); tick(table[1]); }
// case table-passed-in-a-struct
static int table[] = { 1, 2 };
struct view { int *p; };
static void set(struct view v, int n) { v.p[1] = n; }
void f(int n) { set((struct view){ table }, n); tick(table[1]); }
// case table-assigned-as-a-struct-result
struct s { int v; };
static struct s table[] = { { 1 } };
static struct s make(int n) { return (struct s){ n }; }
void f(int n) { table[0] = make(n); tick(table[0].v); }
// case result-lands-on-its-argument
struct s { int a, b, c, d, e; };
static struct s turn(const struct s *p) { struct s r = { 0 }; r.a = p->b; r.b = p->a; return r; }
void f(int n) { struct s v = { n, 1 }; v = turn(&v); tick(v.b); }
// case handler-swapped-by-the-callee
static void dear(void) { tick(9); }
static void cheap(void) { tick(1); }
static void run(void (**hook)(void)) { (*hook)(); *hook = dear; (*hook)(); }
void f(int n) { void (*hook)(void) = cheap; run(&hook); }
// case handler-swapped-through-another-parameter
static void dear(void) { tick(9); }
static void cheap(void) { tick(1); }
static void run(void (**a)(void), void (**b)(void)) { *b = dear; (*a)(); }
void f(int n) { void (*hook)(void) = cheap; run(&hook, &hook); }
// case handler-replaces-itself
static void (*next)(void);
static void dear(void) { tick(9); }
static void cheap(void) { tick(1); next = dear; }
void f(int n) { next = cheap; for (int i = 0; i < n; i++) next(); }
// case handler-changes-in-recursion
static void dear(void) { tick(9); }
static void cheap(void) { tick(1); }
static void run(void (*hook)(void), int n) { hook(); if (n > 0) run(dear, n - 1); }
void f(int n) { run(cheap, n); }
// case handler-returned-by-a-handler
typedef void (*hook)(void);
static void dear(void) { tick(9); }
static hook pick(void) { return dear; }
void f(int n) { hook (*chooser)(void) = pick; chooser()(); }
// case handler-of-another-type
static void wide(unsigned char k) { tick(k); }
void f(int n) { void (*p)() = (void (*)())wide; ((void (*)(unsigned char))p)(254 + n); }
// case handler-in-a-union-with-a-number
static void dear(void) { tick(9); }
static void cheap(void) { tick(1); }
static union { struct { long bits; } in; void (*run)(void); } slot = { .run = cheap };
void f(int n) { slot.in.bits = (long)dear; slot.run(); }
// case handler-at-any-index-of-the-argument
static void dear(void) { tick(9); }
static void cheap(void) { tick(1); }
static void run(void (**table)(void), int k) { table[k](); }
void f(int n) { void (*table[])(void) = { cheap, dear }; run(table, n & 1); }
// case arguments-overlap-in-part
static void set(int *a, short *b) { *a = 1; b[1] = 1; tick(*a); }
void f(int n) { union { int i; short s[2]; } u; set(&u.i, u.s); }
// case arguments-meet-two-calls-down
static void set(int *a, int *b) { *a = 1; *b = 9; tick(*a); }
static void pass(int *a, int *b) { set(b, a); }
void f(int n) { int v[2]; pass(v, v + (n & 1)); }
// case argument-is-the-global
static int g;
static void set(int *p) { g = 1; *p = 9; tick(g); }
void f(int n) { int other; set(n & 1 ? &g : &other); }
// case arguments-meet-only-in-recursion
static void set(int *a, int *b, int n) { *a = 1; *b = 9; tick(*a); if (n > 0) set(b, b, n - 1); }
void f(int n) { int x, y; set(&x, &y, n); }
// case fields-lead-to-one-place
struct two { int *a, *b; };
static void set(struct two *t) { *t->a = 1; *t->b = 9; tick(*t->a); }
void f(int n) { int x; struct two t = { &x, &x }; set(&t); }
// case list-node-points-to-itself
struct node { struct node *next; int v; };
static void set(struct node *p) { p->v = 1; p->next->v = 9; tick(p->v); }
void f(int n) { struct node a = { &a }; set(&a); }
// case pointer-redirected-through-an-alias
static void set(int **a, int **b, int *to) { *b = to; **a = 9; }
void f(int n) { int x = 1, y = 1, *p = &x; set(&p, &p, &y); tick(y); }
// case local-of-an-outer-activation
static void dig(int *outer, int n) { int own = 1; if (outer) *outer = 9; if (n > 0) dig(&own, n - 1); tick(own); }
void f(int n) { dig(0, n); }
// case local-kept-in-a-static-for-a-callee
static int *where;
static void poke(void) { *where = 9; }
void f(int n) { int v = 1; where = &v; poke(); tick(v); }
// case parameter-struct-written-through-its-address
struct s { int v; };
static void set(struct s copy, struct s *original) { original->v = 9; tick(copy.v); copy.v = 3; }
void f(int n) { struct s v = { n }; set(v, &v); tick(v.v); }
// case old-style-definition-narrows
static void old(k) unsigned char k; { tick(k); }
// run: none
// expect: best <= n - 2 when n >= 2
void f(int n) { old(254 + n); }
// case result-missing-but-unused
static int some(int n) { tick(2); if (n > 2) return 1; }
void f(int n) { some(n); tick(1); }
// case index-changed-by-the-right-side
static int k;
static int bump(void) { k = 1; return 9; }
void f(int n) { int v[2] = { 1, 1 }; k = 0; v[k] = bump(); tick(v[0]); tick(2 * v[1]); }
// case compound-assignment-around-a-call
static int g;
static int bump(void) { g += 5; return 1; }
void f(int n) { g = n; g += bump(); tick(g); }
