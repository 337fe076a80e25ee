// Pointers, and memory that is seen under several types.
// options: -- -D_GNU_SOURCE -fno-sanitize=shift-base
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
void tick(long);
int nondet(void);

// case pointer-in-a-pool
static char pool[8], other[8];
void f(int n) { char *p = n > 2 ? pool + 1 : other + 1; if ((uintptr_t)n < 99 && !(p >= pool && p < pool + 8)) tick(5); }
// case distance-between-objects
static char a[8], b[8];
void f(int n) { char *p = n > 2 ? a : b; if (p - a != 0) tick(5); }
// case beyond-null
void f(int n) { char b[4], *best = 0; for (int i = 0; i < 1; i++) if (b + i > best) { best = b + i; tick(3); } }
// case beyond-null-on-one-path
void f(int n) { char b[4], *best = n > 2 ? b : 0; if (b > best) tick(3); }
// case null-end-in-a-struct
struct r { const char *p, *end; };
static void scan(struct r *r) { for (; r->p != r->end && *r->p; r->p++) tick(1); }
void f(int n) { static char s[] = "abcdef"; struct r r = { s, n > 2 ? s + 1 : 0 }; scan(&r); }
// case null-end-through-a-wrapper
static void scan(const char *p, const char *end) { for (; p != end && *p; p++) tick(1); }
static void wrap(const char *p, const char *end) { scan(p, end); }
void f(int n) { static char s[] = "abcdef"; wrap(s, memchr(s, 'a' + n, 2)); }
// case void-inputs-walked-as-records
// setup: static char s[64]; void *b = s, *e = s + n;
// run: n=0..9
struct rec { char t[4]; };
void f(void *b, void *e) { for (struct rec *p = b; p < (struct rec *)e; p++) tick(1); }
// case ends-of-two-types
// setup: static int s[16]; int *b = s; char *e = (char *)s + n;
// run: n=0..9
void f(int *b, char *e) { for (; (char *)b < e; b++) tick(1); }
// case part-of-an-element-passed
struct rec { char t[4]; };
static void g(struct rec *p, struct rec *e) { while (p < e) p++; if (p != e) tick(3); }
void f(int n) { static char s[64]; if (n >= 0) g((void *)s, (void *)(s + n)); }
// case two-rows-compared
static void copy(int *s, int *d, int k) { for (; k > 0 && s != d; k--) *d++ = *s++; }
void f(int n) { int a[2][2] = { { n, n }, { 0, 0 } }; copy(a[0], a[1], 2); tick(a[1][1]); }
// case written-through-the-end
// setup: int a[4] = { 0 }; int *b = a, *e = a + n;
// run: n=1..3
void f(int *b, int *e) { *b = 0; if (b < e) e[-1] = 5; tick(*b); }
// case container-of
struct n { int x; }; struct o { int len; struct n node; };
static void set(struct n *p, int k) { ((struct o *)((char *)p - offsetof(struct o, node)))->len = k; }
void f(int n) { struct o v = { 0 }; set(&v.node, n); tick(v.len); }
// case container-of-an-array
struct o { int len; char name[8]; int more; };
static void set(char *p, int k) { struct o *o = (void *)(p - offsetof(struct o, name)); o->len = o->more = k; }
void f(int n) { struct o v = { 0 }; set(v.name, n); tick(v.len + v.more); }
// case container-of-an-element
struct o { int len; char name[8]; };
void f(int n) { struct o v = { 0 }; int i = n & 3; char *p = v.name + i; ((struct o *)(p - i - offsetof(struct o, name)))->len = 7; tick(v.len); }
// case container-of-an-element-in-a-callee
struct o { int len; char name[8]; };
static void set(char *p, int i) { ((struct o *)(p - i - offsetof(struct o, name)))->len = 7; }
void f(int n) { struct o v = { 0 }; int i = n & 3; set(v.name + i, i); tick(v.len); }
// case container-by-a-stored-offset
struct o { int len; char name[8]; };
static void set(char *p, long back) { *(int *)(p - back) = 7; }
void f(int n) { struct o v = { 0 }; set(v.name, offsetof(struct o, name)); tick(v.len); }
// case container-through-an-integer
struct o { int len; int k; };
void f(int n) { struct o v = { 0 }; ((struct o *)((uintptr_t)&v.k - 4))->len = n; tick(v.len); }
// case container-of-null
struct o { long len; int k; };
__attribute__((no_sanitize("undefined"))) void f(int n) { struct o v; int *p = n > 2 ? &v.k : 0; struct o *o = (void *)((char *)p - 8); if (o) tick(1); }
// case header-before-a-string
struct h { int len; char s[]; };
static void grow(char *s) { ((struct h *)s - 1)->len += 3; }
void f(int n) { struct h *h = calloc(1, 16); if (!h) return; h->len = n; grow(h->s); tick(h->len); free(h); }
// case string-behind-a-header
// setup: char b[16] = { 0, 0, 0, 0, 'a', 'b', 'c' }; char *p = b;
void f(char *p, int n) { for (p += 4; *p; p++) tick(1); }
// case header-byte-before-a-string
// setup: char b[8] = { n, 'a' }; char *s = b + 1;
void f(char *s, int n) { for (int i = 0; i < s[-1]; i++) tick(1); }
// case zero-in-the-header
void f(int n) { char *b = malloc(16); if (!b) return; char *s = b + 4; strcpy(s, "abcde"); s[-1] = 0; tick(strlen(s)); free(b); }
// case zero-before-an-array-member
struct h { char flags; char s[8]; };
static void clear(char *s, int k) { s[k] = 0; }
void f(int n) { struct h h = { 1, "abc" }; clear(h.s, -1); tick(strlen(h.s) + h.flags); }
// case read-into-the-first-array
struct h { char magic[4]; int len; };
void f(int n) { char in[8] = "abcd\7"; struct h h = { "", 0 }; FILE *s = fmemopen(in, 8, "r"); fread(h.magic, 1, sizeof h, s); fclose(s); tick(h.len); }
// case read-any-size-into-the-first-array
struct h { char magic[4]; int len; };
void f(int n) { char in[8] = "abcd\7"; struct h h = { "", 0 }; FILE *s = fmemopen(in, 8, "r"); fread(&h.magic[0], 1, n & 7, s); fclose(s); tick(h.len); }
// case own-copy-into-the-first-array
struct h { char magic[4]; int len; };
static void fill(char *p, size_t k) { while (k--) *p++ = 1; }
void f(int n) { struct h h = { "", 0 }; fill(h.magic, sizeof h); tick(h.len & 7); }
// case clear-from-a-marker
struct h { int keep; char start[0]; int len; char end[0]; };
void f(int n) { struct h h; h.len = 7; memset(h.start, 0, h.end - h.start); tick(h.len); }
// case clear-the-tail-from-an-array
struct h { int keep; char a[4]; int len; };
void f(int n) { struct h h; h.len = 7; memset(h.a, 0, sizeof h - offsetof(struct h, a)); tick(h.len); }
// case clear-the-tail-in-a-helper
struct h { int keep; char a[4]; int len; };
static void wipe(void *p, size_t k) { memset(p, 0, k); }
void f(int n) { struct h h; h.len = 7; size_t k = sizeof h - offsetof(struct h, a); wipe(h.a, k); tick(h.len); }
// case short-trailing-array
struct m { int n; char d[4]; };
__attribute__((no_sanitize("undefined"))) void f(int n) { struct m *m = calloc(1, 32); if (!m) return; m->d[6] = 0; m->d[n & 7] = 5; tick(*(unsigned char *)((char *)m + 8)); free(m); }
// case fields-as-an-array
struct v { int x, y, z; };
void f(int n) { struct v v = { 0, 0, 0 }; (&v.x)[n & 1] = 4; tick(v.y); }
// case punned-store
static void g(long *a, short *b, int n) { *a = 0; *b = n; tick(*a); }
void f(int n) { long x; g(&x, (short *)&x, n); }
// case punned-float
static void g(int *a, float *b) { *a = 0; *b = 1e-44f; tick(*a); }
void f(int n) { int x; g(&x, (float *)&x); }
// case pointer-stored-as-an-integer
static void put(uintptr_t *slot, uintptr_t v) { *slot = v; }
void f(int n) { int a = 0, b = 0, *p = &a; put((uintptr_t *)&p, (uintptr_t)&b); *p = n; tick(b); }
// case pointer-read-as-an-integer
void f(int n) { int a = 0; union { int *p; uintptr_t k; } u = { &a }; *(int *)u.k = n; tick(a); }
// case pointer-copied-by-bytes
void f(int n) { int a = 0, b = 0, *p = &a, *q = &b; for (size_t i = 0; i < sizeof p; i++) ((char *)&p)[i] = ((char *)&q)[i]; *p = n; tick(b); }
// case pointer-in-a-large-struct
struct s { int *p; long pad[40]; union { int k; } u; };
void f(int n) { int a = 0; struct s x = { &a }, y; memcpy(&y, &x, sizeof y); *y.p = n; tick(a); }
// case pointer-through-text
void f(int n) { int a = 0; char t[32]; void *p; sprintf(t, "%p", (void *)&a); sscanf(t, "%p", &p); *(int *)p = n; tick(a); }
// case pointer-through-a-pipe
#include <unistd.h>
void f(int n) { int a = 0, *p = &a, *q, fd[2]; if (pipe(fd)) return; write(fd[1], &p, 8); read(fd[0], &q, 8); close(fd[0]); close(fd[1]); a = 0; *q = n; tick(a); }
// case tagged-pointer
void f(int n) { int a = 0; uintptr_t t = (uintptr_t)&a | 1; *(int *)(t & ~1ul) = n; tick(a); }
// case offset-from-another-object
void f(int n) { static int a, b; a = 0; long d = (char *)&a - (char *)&b; char *volatile p = (char *)&b; *(int *)(p + d) = n; tick(*(volatile int *)&a); }
// case union-members-in-two-parameters
union u { int i; short h[2]; };
static void g(union u *a, union u *b, int n) { a->i = 0; b->h[0] = n; tick(a->i); }
void f(int n) { union u u; g(&u, &u, n); }
// case bit-field-over-a-word
void f(int n) { union { struct { unsigned a : 4, b : 4; } s; unsigned char c; } u; u.c = 0; u.s.b = n; tick(u.c); u.c = 0x35; tick(u.s.a); }
// case bit-fields-in-two-views
void f(int n) { union { struct { unsigned a : 4; } s; struct { unsigned p : 2, q : 4; } t; } u; u.s.a = 0; u.t.q = 3; tick(u.s.a); }
// case overlapping-move
void f(int n) { int a[3] = { n, 1, 2 }; tick(a[0] + a[1] + a[2]); memmove(a + 1, a, 8); tick(a[2] * 10 + a[1]); }
// case copy-of-part-of-a-cell
void f(int n) { int a = 0x100, b = n; memcpy(&a, &b, 1); tick(a); }
// case memset-of-ones
void f(int n) { short a = 0; memset(&a, 1, 2); tick(a); memset(&a, 256, 1); tick(a); }
// case block-from-a-loop
void f(int n) { int *p[2]; for (int i = 0; i < 2; i++) { p[i] = malloc(4); if (!p[i]) abort(); *p[i] = i * n; } tick(*p[0]); free(p[0]); free(p[1]); }
// case two-blocks-from-one-helper
static int *make(int k) { int *p = malloc(4); if (!p) abort(); *p = k; return p; }
void f(int n) { int *a = make(n), *b = make(0); if (a != b) tick(*a); free(a); free(b); }
// case block-cached-in-a-static
static int *get(void) { static int *p; if (!p) p = calloc(1, 4); return p; }
void f(int n) { int *a = get(); *a = 0; *get() = n; tick(*a); }
// case reallocated-pointers
void f(int n) { int k = 0, **t = malloc(8); if (!t) return; *t = &k; t = realloc(t, 64); **t = n; tick(k); free(t); }
// case struct-points-to-itself
struct s { int *p; int k; };
static void set(struct s *s, int n) { s->k = 0; *s->p = n; tick(s->k); }
void f(int n) { struct s v; v.p = &v.k; set(&v, n); }
// case argument-copy-points-to-the-original
struct s { struct s *self; int k; };
static void g(struct s v, int n) { v.self->k = n; tick(v.k); }
void f(int n) { struct s v = { &v, 1 }; g(v, n); tick(v.k); }
// case const-cast-away
static void g(const int *p, int n) { *(int *)p = n; }
void f(int n) { int k = 0; g(&k, n); tick(k); }
// case const-result-of-a-search
void f(int n) { char s[] = "abc,def"; char *p = strchr(s, ','); if (p) *p = 'x'; s[7] = 0; tick(strlen(s)); }
// case terminator-overwritten-by-a-word
void f(int n) { char s[16] = "ab"; uint32_t w = 0x41414141; memcpy(s + 1, &w, 4); tick(strlen(s)); }
// case terminator-overwritten-as-unsigned
void f(int n) { char s[8] = "ab"; s[2] = 0; ((unsigned char *)s)[2] = n; tick(strlen(s)); }
// case terminator-incremented
void f(int n) { char s[8] = { 0 }; strcpy(s, "ab"); s[2]++; tick(strlen(s)); }
// case two-strings-in-one-array
// setup: char b[] = "ab\0cdefg"; const char *s = b;
void f(const char *s, int n) { s += strlen(s) + 1; while (*s++) tick(1); }
// case string-shortened-by-an-alias
static void g(const char *s, char *t) { t[1] = 0; tick(strlen(s)); }
void f(int n) { char s[] = "abcd"; g(s, s); }
// case one-past-equals-the-next-member
struct s { int a[2]; int b[2]; };
void f(int n) { struct s v; for (int *p = v.a; p != v.b; p++) tick(1); }
// case walk-across-members
struct s { int a[2]; int b; };
void f(int n) { struct s v = { { 0, 0 }, 5 }; for (int *p = v.a; p < (int *)(&v + 1); p++) *p = 1; tick(v.b); }
// case flattened-rows
struct s { int m[2][2]; };
void f(int n) { struct s v = { 0 }; int *p = &v.m[0][0]; for (int i = 0; i < 4; i++) p[i] = n; tick(v.m[1][1]); }
// case pointer-swapped-in-a-callee
static void swap(int **a, int **b) { int *t = *a; *a = *b; *b = t; }
void f(int n) { int x = 0, y = 0, *p = &x, *q = &y; if (n > 2) swap(&p, &q); *p = 4; tick(y); }
// case chain-deeper-than-is-tracked
struct l { struct l *next; int k; };
static void set(struct l *p, int n) { p->next->next->next->next->next->k = n; }
void f(int n) { struct l a = { &a, 0 }; set(&a, n); tick(a.k); }
// case volatile-pointer
void f(int n) { static int k; int *volatile p = &k; k = 0; *p = n; tick(k); }
// case address-in-a-static-integer
static int k; static uintptr_t where = (uintptr_t)&k;
void f(int n) { k = 0; *(int *)where = n; tick(k); }
// case parameter-kept-in-a-block-by-a-callee
static int **box(int *p) { static int **last; last = __builtin_malloc(sizeof p); if (!last) __builtin_abort(); *last = p; return last; }
static void count(int *limit) { int **held = box(limit); *limit = 1; **held = 7; tick(*limit); }
void f(int n) { count(&n); }
// case parameter-found-in-a-block-of-the-caller
static int **held;
static void hold(int *p) { held = __builtin_malloc(sizeof p); if (!held) __builtin_abort(); *held = p; }
static int **fetch(int **from) { int **copy = __builtin_malloc(sizeof *copy); if (!copy) __builtin_abort(); *copy = *from; held = copy; return copy; }
static void count(int *limit) { int **copy = fetch(held); *limit = 1; **copy = 7; tick(*limit); }
void f(int n) { hold(&n); count(&n); }
// case parameter-passed-again-as-an-integer
static void count(int *limit, unsigned long address) {
  union { unsigned long number; int *pointer; } *cell = __builtin_malloc(sizeof *cell);
  if (!cell) __builtin_abort();
  cell->number = address;
  *limit = 1;
  *cell->pointer = 7;
  tick(*limit);
}
void f(int n) { count(&n, (unsigned long)&n); }
// case parameter-moved-by-realloc
static void count(int *limit, int **block) { int **moved = __builtin_realloc(block, 64); if (!moved) __builtin_abort(); *limit = 1; **moved = 7; tick(*limit); }
void f(int n) { int **block = __builtin_malloc(8); if (!block) return; *block = &n; count(&n, block); }
// case deep-places-of-a-recursion-are-not-one
struct fork { struct fork *a, *b, *c; int *mark; };
static void mark(struct fork *at) { if (at) { mark(at->a); mark(at->b); mark(at->c); if (at->a && at->b && at->a->mark != at->b->mark) tick(1); ++*at->mark; } }
void f(int n) { int other = 0; struct fork x = {0, 0, 0, &n}, y = {0, 0, 0, &other}, z = {&x, &y, 0, &other}, top = {&z, 0, 0, &other}; mark(&top); tick(n); }
