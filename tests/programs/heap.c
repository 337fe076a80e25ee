// Blocks are followed through variables, fields and wrappers.
// metric: heap
#include <stdlib.h>
#include <string.h>
int nondet(void);

struct text {
  char* bytes;
  size_t size;
};

static int text_open(struct text* t, size_t size) {
  t->bytes = malloc(size);
  t->size = size;
  return t->bytes != NULL;
}
static void text_close(struct text* t) { free(t->bytes); }

// run: n=0..5
// expect: worst == n
// expect: final.upper == 0
void through_a_field(unsigned n) {
  for (int i = 0; i < 3; i++) {
    struct text t;
    if (text_open(&t, n)) text_close(&t);
  }
}

// run: n=0..5
// expect: worst == n + 16
// expect: final.upper == 0
void through_a_field_of_a_block(unsigned n) {
  struct text* t = malloc(sizeof *t);
  if (!t) return;
  text_open(t, n);
  text_close(t);
  free(t);
}

static struct text* text_new(size_t size) {
  struct text* t = malloc(sizeof *t);
  if (t) text_open(t, size);
  return t;
}
static void text_delete(struct text* t) {
  if (t) text_close(t);
  free(t);
}

// run: n=0..5
// expect: worst == n + 16
// expect: final.upper == 0
void constructor_and_destructor(unsigned n) { text_delete(text_new(n)); }

// run: n=1..5
// expect: worst == 2*n
// expect: final.upper == 0
void grown(unsigned n) {
  char* block = malloc(n);
  char* larger = realloc(block, 2 * (size_t)n);
  free(larger ? larger : block);
}

// expect: final.upper == 8
// expect: final.lower == 0
void leaks_if_growing_fails(void) {
  char* block = malloc(8);
  block = realloc(block, 16);
  free(block);
}

// run: n=0..5
// setup: char s[8] = {0}; __builtin_memset(s, 'a', n);
// expect: final.upper == n + 1
char* copied(const char* s) { return strdup(s); }

// expect: final.upper >= 8
void block_that_is_lost_track_of(void) {
  void* blocks[2] = {malloc(8), NULL};
  free(blocks[nondet() & 1]);
}

static char* cache;
static void cache_fill(void) { cache = malloc(100); }
static void cache_drop(void) { free(cache); }

// expect: worst == 100
// expect: final.upper == 0
void through_a_global(void) {
  cache_fill();
  cache_drop();
}
