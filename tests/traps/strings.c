// Strings, whose lengths stand for what a loop over them can do.
// options: -- -D_GNU_SOURCE -fno-sanitize=shift-base
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
void tick(long);
int nondet(void);

// case zero-stored-then-overwritten-in-a-callee
static void put(char *p, int c) { *p = c; }
void f(int n) { char b[9] = "abcdefgh"; b[2] = 0; put(b + n, 'x'); for (char *p = b; *p; p++) tick(1); }
// case zero-stored-as-a-wide-value
void f(int n) { char b[9] = "abcdefgh"; b[2] = 0; b[2] = 256 * n + (n & 1); tick(strlen(b)); }
// case byte-that-narrows-to-zero
void f(int n) { char b[9] = "abcdefgh"; b[3] = 254 + n; tick(strlen(b)); }
// case zero-on-one-path
void f(int n) { char b[9] = "abcdefgh"; if (n > 2) b[1] = 0; tick(strlen(b)); }
// case length-from-behind-the-zero
void f(int n) { char b[9] = "a\0cdefgh"; tick(strlen(b + n)); }
// case constant-with-inner-zeros
static const char names[] = "a\0bcd\0\0efghi";
void f(int n) { for (const char *p = names + 2 * n; *p; p++) tick(1); }
// case rows-of-strings
static const char rows[3][4] = { "a", "bcd", "" };
void f(int n) { tick(strlen(rows[n % 3])); }
// case full-row-runs-into-the-next
static const char rows[2][3] = { "abc", "d" };
void f(int n) { tick(strlen((const char *)rows)); }
// case table-of-literals
static const char *words[] = { "a", "bb" };
void f(int n) { if (n > 3) words[n & 1] = "a longer one"; tick(strlen(words[0])); words[0] = "a"; }
// case walk-in-twos
// setup: const char *s = "abc\0efg\0\0";
void f(const char *s, int n) { for (; *s; s += 2) tick(1); }
// case walk-backward-from-the-start
// setup: const char *s = "\0abcde" + 1 + n;
void f(const char *s, int n) { while (*--s) tick(1); }
// case escape-skips-the-zero
// setup: const char *s = "a\\\0bcdef";
void f(const char *s, int n) { while (*s) { if (*s == '\\') s++; s++; tick(1); } }
// case copy-into-itself-further-on
// setup: char b[32] = "abc"; char *s = b;
void f(char *s, int n) { for (int i = 0; s[i] && i < 9; i++) { s[i + 1] = s[i]; tick(1); } }
// case swap-moves-the-zero
// setup: char b[16] = "ab\0defg"; char *s = b;
void f(char *s, int n) { char t = s[n]; s[n] = s[6]; s[6] = t; tick(strlen(s)); }
// case case-flipped-by-xor
// setup: char b[16] = "a c\0efg"; char *s = b;
void f(char *s, int n) { s[n] ^= 32; tick(strlen(s)); }
// case memset-over-the-zero
void f(int n) { char b[12] = { 0 }; memset(b, 'x', n); tick(strlen(b)); }
// case memset-with-a-zero-in-disguise
void f(int n) { char b[12] = "abcdefg"; memset(b, 256, 2); tick(strlen(b)); }
// case literal-copied-without-its-zero
void f(int n) { char b[12] = "abcdefg"; memcpy(b, "xy", 2); tick(strlen(b)); }
// case literal-copied-into-the-middle
void f(int n) { char b[12] = "a"; memcpy(b + 4, "xy", 3); tick(strlen(b)); tick(strlen(b + 4)); }
// case copy-behind-an-earlier-zero
void f(int n) { char b[16] = "a"; strcpy(b + n, "xyz"); tick(strlen(b)); }
// case struct-copy-replaces-the-string
struct s { char name[8]; };
void f(int n) { struct s a = { "a" }, b = { "abcdef" }; a.name[1] = 0; if (n) a = b; tick(strlen(a.name)); }
// case string-in-a-union
void f(int n) { union { char s[8]; int i; } u = { "" }; u.s[0] = 0; u.i = 0x414141 * n; tick(strlen(u.s)); }
// case sign-of-a-character
// setup: const char *s = "\x80\x81\xff";
void f(const char *s, int n) { while (*s < 0) { s++; tick(1); } }
// case masked-character-test
// setup: const char *s = "ab cd";
void f(const char *s, int n) { while (*s & 64) s++; if (*s) tick(4); }
// case two-cursors-one-test
// setup: const char *s = "a", *t = "abcdef";
void f(const char *s, const char *t, int n) { for (int i = 0; t[i]; i++) { if (*s) s++; tick(1); } }
// case cursor-switches-strings
// setup: const char *s = "ab", *t = "cdefg";
void f(const char *s, const char *t, int n) { for (int i = 0; *s; i++) { s = i == 1 ? t : s + 1; tick(1); } }
// case search-for-a-wide-zero
// setup: const char *s = "abc";
void f(const char *s, int n) { const char *p = strchr(s, 256 * n); if (p) tick(p - s); }
// case span-of-an-unterminated-run
void f(int n) { char b[8] = "aaaa"; b[1] = 0; b[1] = 'a'; tick(strspn(b, "a")); }
// case bytes-searched-past-a-zero
// setup: const char *s = "a\0cdx";
void f(const char *s, int n) { const char *p = memchr(s, 'x', 5); if (p) tick(p - s); }
// case string-of-a-block-from-calloc
void f(int n) { char *b = calloc(8, 1); if (!b) return; for (int i = 0; i < n; i++) b[i] = 'x'; tick(strlen(b)); free(b); }
// case duplicate-then-edited
void f(int n) { char *b = strdup("abcdef"); if (!b) return; b[n] = 0; tick(strlen(b)); free(b); }
// case recursion-lengthens-the-string
static void grow(char *p, int n) { if (n > 0) { *p = 'x'; p[1] = 0; grow(p + 1, n - 1); } }
void f(int n) { char b[8]; b[0] = 0; grow(b, n); tick(strlen(b)); }
// case global-string-edited-by-a-callee
static char line[12];
static void add(int k) { line[k] = 'x'; line[k + 1] = 0; }
void f(int n) { line[0] = 0; for (int i = 0; i < n; i++) add(i); for (char *p = line; *p; p++) tick(1); }
// case zero-in-an-element-of-an-array-of-structs
struct s { char name[8]; };
void f(int n) { struct s v[2] = { { "abcde" }, { "abcde" } }; v[n & 1].name[1] = 0; tick(strlen(v[0].name)); }
// case zero-in-one-of-two-arrays
void f(int n) { char a[8] = "abcde", b[8] = "abcde", *p = n & 1 ? a : b; p[1] = 0; tick(strlen(a)); }
// case bit-field-over-a-string
void f(int n) { union { char s[4]; struct { unsigned a : 9, b : 9; } v; } u = { "a" }; u.s[1] = 0; u.v.a = 0x141; tick(strlen(u.s)); }
// case table-of-strings-lengthened-by-its-reader
static void count(char **words, char *out, int n) {
  for (int i = 0; i < n; i++) for (char *at = words[i]; *at; at++) { tick(1); if (at - out < 6) at = out + (at - out), out[at - out + 1] = 'x'; }
}
void f(int n) { char text[9] = "a"; char *words[1] = {text}; count(words, text, 1); }
// case table-of-strings-with-an-entry-replaced
static void count(const char **words, int n) { words[n - 1] = "a longer word"; for (int i = 0; i < n; i++) tick(strlen(words[i])); }
void f(int n) { const char *words[2] = {"a", "b"}; count(words, 2); }
// case table-of-strings-with-two-cursors
static void count(const char *const *words, int n) {
  const char *kept = words[n - 2];
  for (int i = 1; i < n; i++) { const char *at = words[i]; if (!*at) for (; *kept; kept++) tick(1); }
}
void f(int n) { const char *words[2] = {"first", ""}; count(words, 2); }
// case table-of-strings-that-grows-between-calls
static void count(char *const *words, int n) { for (int i = 0; i < n; i++) tick(strlen(words[i])); }
static void both(char **words, int n) { count(words, n); strcat(words[n - 1], "more"); count(words, n); }
void f(int n) { char text[9] = "a"; char *words[1] = {text}; both(words, 1); }
// case copy-in-place-with-the-writer-ahead
static void copy(char **from, char **to) { for (int room = 9; **from && room--; ++*from, ++*to) **to = **from; }
static void edit(char *s, int gap) { char *to = s + gap, *from = s; copy(&from, &to); for (; *s; s++) tick(1); }
void f(int n) { char b[32] = "abc"; edit(b, n); }
// case copy-in-place-over-the-terminator
static void pad(char **from, char **to) { while (**from) { ++*from; *(*to)++ = 'x'; } **to = 'y'; }
// setup: char s[16] = "abc\0defghi";
void f(char *s, int n) { char *from = s + n % 3, *to = s; pad(&from, &to); for (char *p = s; *p; p++) tick(1); }
// case edit-in-place-that-skips-the-terminator
static void unquote(char **from, char **to) { for (++*from; **from; ++*from) { *(*to)++ = **from; tick(1); } }
// setup: char s[16] = "abc\0defghi";
void f(char *s, int n) { char *from = s, *to = s; for (; *from && n; n--) from++; unquote(&from, &to); }
// case edit-in-place-from-two-strings
static void move(char *from, char *to) { for (; *from; tick(1)) *to++ = *from++; }
// setup: char s[16] = "abc\0defghi";
void f(char *s, int n) { move(s + 4, s + n % 4); for (; *s; s++) tick(1); }
// case helper-meets-a-zero-that-its-caller-stored
static void skip(char **at) { while (**at) ++*at; }
// setup: char s[16] = "abcdefghi";
void f(char *s, int n) { char *at = s; s[n] = 0; skip(&at); tick(20 - (at - s)); }
