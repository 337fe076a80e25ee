// Helpers that share a cursor: their cost is paid by its progress, and they see the bytes that callers see.
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

static int quoted(const char* in, size_t* at, size_t size) {
  size_t i = *at;
  if (i >= size || in[i] != '"') return 0;
  for (i++; i < size; i++) {
    tick(1);
    if (in[i] == '"') return *at = i + 1, 1;
  }
  return 0;
}

static int digits(const char* in, size_t* at, size_t size) {
  size_t i = *at;
  while (i < size && in[i] >= '0' && in[i] <= '9') i++, tick(1);
  if (i == *at) return 0;
  *at = i;
  return 1;
}

// A string that is not closed is read to the end, but no number starts with a quote.
// setup: char in[8]; for (int k = 0; k < size; k++) in[k] = "\"7,"[nondet()];
// choices: 0..2
// run: size=0..6
// expect: worst <= 3*size + 2
void values(const char* in, size_t size) {
  size_t at = 0;
  while (quoted(in, &at, size) || digits(in, &at, size)) tick(1);
}

static int blanks_end(const char* in, int at, int size) {
  while (at < size && in[at] == ' ') at++, tick(1);
  return at;
}

// setup: char in[8]; for (int k = 0; k < size; k++) in[k] = " a"[nondet()];
// run: size=0..7
// expect: worst <= 2*max(0, size)
void helper_moves_on_this_byte(const char* in, int size) {
  for (int at = 0; at < size; tick(1)) at = in[at] == ' ' ? blanks_end(in, at, size) : at + 1;
}

// run: none
// expect: worst none
void helper_stays_on_this_byte(const char* in, int size) {
  for (int at = 0; at < size; tick(1)) at = in[at] == ',' ? blanks_end(in, at, size) : at + 1;
}

static const unsigned char kinds[256] = {['0'] = 6, ['1'] = 6, ['a'] = 5, ['b'] = 12, ['x'] = 1, ['-'] = 16};

// setup: const unsigned char* s = (const unsigned char*)"01ab01ab" + skip;
// run: skip=0..8
// expect: worst <= strlen_s
void by_a_table(const unsigned char* s) {
  while (kinds[*s++] & 4) tick(1);
}

static const unsigned char stops[256] = {['\n'] = 1, [';'] = 2, ['#'] = 1, [' '] = 3, ['x'] = 7};

// run: none
// expect: worst none
void by_a_table_that_admits_zero(const unsigned char* s) {
  while (!(stops[*s++] & 1)) tick(1);
}

// setup: const char* s = "12 7 x 345" + skip;
// run: skip=0..10
// expect: worst <= strlen_s
void numbers(const char* s) {
  for (char* end; *s; s = end) {
    strtol(s, &end, 10);
    if (end == s) end++;
    tick(1);
  }
}

struct option {
  int key;
  const char* name;
};
static const struct option few[] = {{1, "a"}, {2, "b"}, {0, NULL}};
static const struct option more[] = {{1, "a"}, {0, "b"}, {3, "c"}, {4, "d"}, {5, NULL}};

static void list(const struct option* option) {
  for (; option->name; option++) tick(1);
}
static void list_twice(const struct option* option) { list(option), list(option); }

// expect: worst == 10
void tables_with_sentinels(void) { list(few), list_twice(more); }

// setup: char a[8], b[8];
// run: n=0..8 which=0,1
// expect: worst == n
void one_of_two(char* a, char* b, size_t n, int which) {
  char* from = which ? a : b;
  for (char* p = from; p < from + n; p++) tick(1);
}

// setup: char bytes[16], *p = bytes + skew;
// run: skew=0..8
// expect: worst <= 7
void up_to_alignment(char* p) {
  for (; (uintptr_t)p % 8 != 0; p++) tick(1);
}

// run: x=0,1,6,255,65535
// expect: worst <= log2(x + 1) + 1
void lowest_bit_in_two_steps(unsigned x) {
  while (x) {
    unsigned low = x & ~(x - 1);
    if (low > 2) tick(1);
    x -= low;
  }
}

// run: x=0,1,6,255,65535
// expect: worst <= log2(x + 1) + 1
void lowest_bit_by_number(unsigned x) {
  for (; x; x ^= 1u << __builtin_ctz(x)) tick(1);
}

// run: n=0..5
// expect: worst == max(0, n)
void volatile_delay(int n) {
  for (volatile int i = 0; i < n; i++) tick(1);
}
