// The bytes that the C library touches.
// metric: work
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char* run_of(char* store, long length, char byte) {
  for (long i = 0; i < length; i++) store[i] = byte;
  store[length] = 0;
  return store;
}

// setup: char a[50], b[50], *to = a, *from = b;
// run: size=0,1,50
// expect: worst == 2*size + 2
// expect: best == 2*size + 2
void clears_and_copies(char* to, char* from, size_t size) {
  memset(from, 0, size);
  memcpy(to, from, size);
}

// setup: char store[50], *name = run_of(store, n, 'a');
// run: n=0,1,30
// expect: worst <= n*n + 4*n + 2
// expect: worst >= n*n
int measures_each_turn(const char* name) {
  int dots = 0;
  for (size_t at = 0; at != strlen(name); at++) dots += name[at] == '.';
  return dots;
}

// setup: char a[99], b[20], *path = run_of(a, n, 'a'), *leaf = run_of(b, m, 'b');
// run: n=0,1,30 m=0,9
// expect: worst <= 2*n + m + 8
void joins(char* path, const char* leaf) {
  strcat(path, "/");
  strcat(path, leaf);
}

// setup: char a[99], b[20], *line = run_of(a, 50, 'a'), *word = run_of(b, m, 'b');
// run: n=0,1,9 m=0,1,9
// expect: worst <= n*n*m + 4*n
void starts_afresh(char* line, const char* word, int n) {
  *line = 0;
  while (n-- > 0) strcat(line, word);
}

// setup: char store[50], *text = run_of(store, n, byte);
// run: n=0,1,30 byte=10,97
// expect: worst <= 3*n + 3
int counts_lines(const char* text) {
  int lines = 0;
  for (const char* end; (end = strchr(text, '\n')) != NULL; text = end + 1) lines++;
  return lines;
}

// setup: char store[50], *bytes = run_of(store, size, byte);
// run: size=0,1,30 byte=0,97
// expect: worst <= 3*size + 3
void skips_records(const char* bytes, size_t size) {
  const char* end = bytes + size;
  while ((bytes = memchr(bytes, 0, end - bytes))) bytes++;
}

// Each search starts anew, so they do not add up to the length.
// setup: char store[50], *text = run_of(store, m, 'a');
// run: n=0,1,9 m=0,1,30
// expect: worst <= n*m + 7*n
// expect: worst >= n*m
void searches_in_vain(const char* text, int n) {
  for (int i = 0; i < n; i++)
    if (strstr(text, "end")) return;
}

// setup: char store[50], *text = run_of(store, n, byte); if (n > 9) text[4] = ' ';
// run: n=0,1,30 byte=32,49
// expect: worst <= 4*n + 4
void parses_numbers(const char* text) {
  for (char* end;; text = end)
    if (strtol(text, &end, 10), end == text) return;
}

// setup: char store[50], *text = run_of(store, n, ' ');
// run: n=0,1,30
// expect: worst <= n + 5
size_t indent(const char* text) { return strspn(text, " \t"); }

// setup: char store[50], *word = run_of(store, n, 'y');
// run: n=0,1,30
// expect: worst <= 5
int is_yes(const char* word) { return strcmp(word, "yes") == 0; }

// setup: char store[50], *name = run_of(store, n, 'a');
// run: n=0,30 width=-200,0,200
// expect: worst <= n + max(width, -width) + 45
void formats(const char* name, int width) {
  char line[8];
  snprintf(line, sizeof line, "%%%*d %.3s=%s", width, -2147483647, name, name);
}

// setup: char store[50], *text = run_of(store, n, ' '); for (int i = 0; i < n; i += 2) text[i] = '7';
// run: n=0,1,30
// expect: worst <= n*n + 9*n + 9
void scans_numbers(const char* text) {
  for (int value, used; sscanf(text, "%d%n", &value, &used) == 1;) text += used;
}

// The comma may be missing, and then `used` is not set.
// run: none
// expect: worst none
void trusts_a_stale_count(const char* text) {
  for (int value, used = 0; sscanf(text, "%d,%n", &value, &used) == 1;) text += used;
}

// run: none
// expect: worst none
// expect: obstacle bytes touched by `printf`
void has_unknown_format(const char* format) { printf(format, 1); }

// run: none
// expect: worst == size + 1
void checked_copy(char* to, const char* from, size_t size) { __builtin___memcpy_chk(to, from, size, 99); }

// run: none
// expect: worst >= width
// expect: worst <= max(width, -width) + 30
void checked_format(char* to, int width) { __builtin___snprintf_chk(to, 9, 0, 9, "%*d", width, 1); }

// run: none
// expect: worst == max(0, size) + 1
void reads_line(char* to, int size) { fgets(to, size, stdin); }

// run: none
// expect: worst == size + 1
// expect: best == 1
void* grows(void* block, size_t size) { return realloc(block, size); }

static int by_value(const void* first, const void* second) { return *(const int*)first - *(const int*)second; }

// run: none
// expect: worst <= 2*count*count + 4*count + 1
// expect: assumption at most n^2 times
void sorts(int* values, size_t count) { qsort(values, count, sizeof *values, by_value); }

// run: none
// expect: worst <= 2*log2(count) + 3
int has(const int* values, size_t count, int key) { return !!bsearch(&key, values, count, sizeof key, by_value); }
