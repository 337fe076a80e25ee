// Reads that look alike, addresses as integers, and what a helper seems to promise its caller.
// options: -- -fno-sanitize=alignment,pointer-overflow
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
void tick(long);
int nondet(void);

// case byte-changed-between-reads
static void twice(char *p, int n) { if (p[n] == 'a') { p[n & 1] = 'b'; if (p[n] != 'a') tick(9); } }
void f(int n) { char b[] = "aaaaaaa"; twice(b, n); }
// case byte-changed-through-another-input
static void twice(const char *p, char *q, int n, int size) { if (n < size && p[n] == 'a') { *q = 'b'; if (p[n] != 'a') tick(9); } }
void f(int n) { char b[] = "aaaaaaa"; twice(b, b + 2, n, 7); }
// case byte-changed-by-the-caller
static int is_a(const char *p, int *at, int size) { return *at < size && p[*at] == 'a'; }
static void use(char *p, int n) { if (is_a(p, &n, 7)) { p[2] = 'b'; if (!is_a(p, &n, 7)) tick(9); } }
void f(int n) { char b[] = "aaaaaaa"; use(b, n); }
// case byte-read-with-both-signs
static void both(const char *p, int n) { if (p[n] < 0 && ((const unsigned char *)p)[n] > 127) tick(9); }
void f(int n) { both("\xff\xff\xff\xff\xff\xff", n); }
// case cursor-in-another-buffer
static void pass(const char *p, int *at, int size) { while (*at < size && p[*at] == 'a') ++*at; }
static void use(const char *p, const char *q, int n) { pass(p, &n, 6); if (n < 6 && q[n] == 'a') tick(9); }
void f(int n) { use("aabbab", "aaaaaa", n); }
// case cursor-from-a-moved-argument
static void pass(const char *p, int *at, int size) { while (*at < size && p[*at] == 'a') ++*at; }
static void use(const char *p, int n) { pass(p + 1, &n, 6); if (n < 6 && p[n] == 'a') tick(9); }
void f(int n) { use("aabaaba", n); }
// case cursor-that-is-a-pointer
static void pass(const char **p) { while (**p == 'a') ++*p; }
static void use(const char *p, int n) { const char *q = p + n; pass(&q); if (q > p && q[-1] == 'a') tick(9); if (*q == 'b') tick(2); }
void f(int n) { use("aabaaba", n); }
// case cursor-sent-to-another-buffer
static void pass(const char **p, const char *other) { if (**p == 'a') *p = other; }
static void use(const char *p, const char *other) { pass(&p, other); if (*p == 'a') tick(9); }
void f(int n) { use("aabaaba" + n, "a"); }
// case cursor-that-wraps
static void use(const char *p, unsigned char i) { if (p[i] == 'a') { i += 255; if (p[i] != 'a') tick(9); } }
void f(int n) { use("abababab", n + 1); }
// case read-after-the-step
static void use(const char *p) { if (*p++ == 'a' && *p++ != 'a' && p[-2] == 'a') tick(9); }
void f(int n) { use("abababab" + n); }
// case output-pointer-left-alone
static void find(char *p, int n, char **out) { if (n > 2) *out = p + 1; }
void f(int n) { char b[9], *at = b + 7; find(b + 2, n, &at); tick(at - b); }
// case output-pointer-from-another-array
static void find(char *p, int n, char **out) { if (n > 2) *out = p + 1; }
void f(int n) { char a[9], b[9], *at = a + 7; find(b + 2, n, &at); if (n <= 2) tick(at - a); }
// case origin-chosen-twice
void f(int n) { static char a[64]; char *p = n & 1 ? a : a + 9, *end = p + 2; p = n & 2 ? a : a + 9; tick(end - p + 9); }
// case origin-chosen-in-a-loop
static void use(char *a, char *b, int n) { char *end = a; for (int i = 0; i < 2; i++) { char *p = i == n ? a : b; if (i) tick(end > p ? end - p : p - end); end = p + 1; } }
void f(int n) { static char a[64]; use(a, a + 30, n); }
// case address-of-two-inputs
static void gap(char *p, char *q) { tick((uintptr_t)q - (uintptr_t)p); }
void f(int n) { char b[9]; gap(b, b + n); }
// case address-after-a-step
static void low(char *p, int n) { unsigned before = (uintptr_t)p & 3; p += n; if (((uintptr_t)p & 3) != before) tick(9); }
void f(int n) { char b[9]; low(b, n); }
// case aligned-down-to-the-header
struct page { _Alignas(16) int count; char data[12]; };
static void set(char *inside, int n) { ((struct page *)((uintptr_t)inside & ~(uintptr_t)15))->count = n; }
void f(int n) { struct page page = {0}; set(page.data + 5, n); tick(page.count); }
// case variadic-pointer-is-the-format
static void fill(const char *format, ...) { va_list list; va_start(list, format); *va_arg(list, char *) = 'x'; va_end(list); while (*format++) tick(1); }
void f(int n) { char b[] = "ab\0cdef"; fill(b, b + n); }
// case variadic-pointer-to-a-pointer
static void fill(int n, ...) { va_list list; va_start(list, n); (void)va_arg(list, int *); **va_arg(list, int **) = n; va_end(list); }
void f(int n) { int a = 0, k = 0, *p = &k; fill(n, &a, &p); tick(k); }
// case variadic-list-handed-on
static void inner(va_list *theirs, ...) { va_list list; va_copy(list, *theirs); *va_arg(list, int *) = 7; va_end(list); }
static void outer(int n, ...) { va_list list; va_start(list, n); inner(&list, 0); va_end(list); }
void f(int n) { int k = 0; outer(n, &k); tick(k); }
// case table-entered-in-the-middle
static const int rows[] = {1, 0, 2, 3, 4, 5, 0};
static void walk(const int *row) { for (; *row; row++) tick(1); }
void f(int n) { walk(rows); walk(rows + 2); walk(rows + n); }
// case end-pointer-that-may-be-null
void f(int n) { char b[] = "12345", *end = b + 5; strtol(b + 5, n > 2 ? &end : 0, 10); strtol("", n > 9 ? &end : 0, 10); tick(end - b); }
// case helper-that-changes-its-parameter
static unsigned part(unsigned x, unsigned m) { m *= 2; return x % m; }
void f(int n) { unsigned m = 3; tick(part(n, m) + part(n, 2) + m); }
// case helper-that-reads-before-a-store
struct pair { char *low, *high; int k; };
static char *pick(struct pair *s) { return s->k ? s->high : s->low; }
void f(int n) { char b[9]; struct pair s = {b, b + 8, n}; char *p = pick(&s); s.k = 0; tick(p - pick(&s)); }
// case null-on-the-other-branch
static char *maybe(char *p, int n) { return n > 2 ? 0 : p; }
void f(int n) { char b[2], *p = b, *q = b; p = maybe(p, n); if (!p) { if (p != q) tick(9); } }
// case lowest-bit-of-an-earlier-value
void f(int n) { unsigned x = 2 * n + 2, low = x & -x; for (int k = 0; x && k < 50; k++) { tick(1); x ^= low; } }
// case lowest-bit-in-a-narrower-type
void f(int n) { unsigned x = 256 * n; for (int k = 0; x && k < 50; k++) { unsigned char low = x & -x; tick(1); x ^= low; } }
// case residue-that-the-step-jumps
void f(int n) { for (unsigned i = n; i % 8 != 0 && i < 99; i += 2) tick(1); }
// case leading-zeros
void f(int n) { tick(__builtin_clz(n + 1) + __builtin_clzll(n + 1) + __builtin_ctz(8 * n + 8) + __builtin_popcount(-n)); }
