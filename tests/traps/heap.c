// Blocks of the heap, and their sizes.
// options: -- -D_GNU_SOURCE -fno-sanitize=shift-base
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
void tick(long);
int nondet(void);

// metric: heap
// case freed-through-an-older-copy
void f(int n) { char *p = malloc(8), *q = p; p = malloc(n + 20); free(q); }
// case freed-after-a-swap-in-memory
static void swap(char **a, char **b) { char *t = *a; *a = *b; *b = t; }
void f(int n) { char *p = malloc(2), *q = malloc(50); if (n > 2) swap(&p, &q); free(q); }
// case freed-after-a-copy-of-bytes
void f(int n) { char *p = malloc(2), *q = malloc(50); memcpy(&q, &p, sizeof p); free(q); }
// case freed-from-an-array
void f(int n) { char *v[2] = { malloc(2), malloc(50) }; free(v[n & 1]); }
// case element-replaced-at-any-index
void f(int n) { char *v[2] = { malloc(50), 0 }; v[n & 1] = malloc(2); free(v[0]); }
// case shrunk-then-freed
void f(int n) { char *p = malloc(50), *q = realloc(p, n + 1); free(q ? q : p); p = malloc(9); }
// case grown-in-a-loop
void f(int n) { char *p = 0; for (int i = 1; i <= n; i++) { char *q = realloc(p, 10 * i); if (!q) break; p = q; } }
// case size-changed-after-the-call
void f(int n) { int k = n; char *p = malloc(k); k += 50; free(p); p = malloc(3); }
// case size-wraps
void f(int n) { unsigned char k = 250 + 2 * n; char *p = malloc(k); }
// case block-kept-in-a-union
void f(int n) { union { char *p; long bits; } u = { malloc(50) }; if (n > 2) u.bits = 0; free(u.p); }
// case block-of-the-last-turn
void f(int n) { char *p = 0; for (int i = 0; i < n; i++) p = malloc(50 - 10 * i); free(p); }
// case block-returned-in-a-struct
struct pair { char *a, *b; };
static struct pair make(int n) { struct pair v = { malloc(50), malloc(n) }; return v; }
void f(int n) { struct pair v = make(n); free(v.b); }
// case block-from-recursion
static char *deep(int n) { char *p = malloc(n + 1); return n ? deep(n - 1) : p; }
void f(int n) { free(deep(n)); }
// case block-cleared-by-memset
void f(int n) { struct { char *p; } v = { malloc(50) }; memset(&v, 0, n > 2 ? sizeof v : 0); free(v.p); }
// case block-chosen-by-elvis
void f(int n) { char *p = n > 2 ? malloc(2) : 0, *q = malloc(50); free(p ?: q); }
// case block-freed-by-a-cleanup
static void drop(char **p) { free(*p); }
void f(int n) { __attribute__((cleanup(drop))) char *p = malloc(50); if (n > 2) p = 0; }
// case block-behind-two-names
static void renew(char **a, char **b) { *a = malloc(50); *b = malloc(2); free(*a); }
void f(int n) { char *p, *q; renew(&p, n > 2 ? &p : &q); }
