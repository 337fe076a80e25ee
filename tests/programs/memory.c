// Fields, out-parameters, pointers, tables, and the ways in which two names meet in one place.
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
void tick(long);
int nondet(void);

struct ring {
  int slots[8];
  unsigned used;
};
struct device {
  struct ring* ring;
  char* name;
};

// run: n=0..8
// setup: struct ring r = {{0}, n}; struct device whole = {&r, 0}, *d = &whole;
// expect: worst == d_ring_used
// expect: assumption separate-pointers
void two_pointers_deep(struct device* d) {
  for (unsigned i = 0; i < d->ring->used; i++) {
    d->ring->slots[i] = 0;
    if (d->name) d->name[i] = 0;
    tick(1);
  }
}

static void pop(struct ring* r) { r->used--; }

// run: n=0..8
// setup: struct ring whole = {{0}, n}, *r = &whole;
// expect: worst == n
// expect: best == n
void field_changed_by_callee(struct ring* r) {
  while (r->used > 0) {
    pop(r);
    tick(1);
  }
}

struct span {
  int from, to;
};
static struct span widened(struct span s) {
  s.to += 2;
  return s;
}

// run: n=-3..5
// expect: worst == max(0, n + 2) + max(0, n)
void structs_by_value(int n) {
  struct span first = {.to = n}, second = widened(first);
  for (int i = second.from; i < second.to; i++) tick(1);
  for (int i = first.from; i < first.to; i++) tick(1);
}

static void set(int* target, int value) { *target = value; }

// run: n=-2..5
// expect: worst == max(0, n)
void out_parameter(int n) {
  int limit;
  set(&limit, n);
  for (int i = 0; i < limit; i++) tick(1);
}

// expect: worst none
void either_of_two(void) {
  int i, other, *chosen = nondet() ? &i : &other;
  for (i = 0; i < 3; i++) {
    *chosen = 0;
    tick(1);
  }
}

// expect: worst none
void counter_reached_through_memory(void) {
  int i, *places[2] = {&i, &i};
  for (i = 0; i < 3; i++) {
    *places[nondet() & 1] = 0;
    tick(1);
  }
}

// expect: worst none
void counter_reached_through_an_integer(void) {
  int i;
  uintptr_t address = (uintptr_t)&i;
  for (i = 0; i < 3; i++) {
    *(int*)address = 0;
    tick(1);
  }
}

// expect: worst none
void counter_reached_by_its_bytes(void) {
  int i;
  for (i = 0; i < 3; i++) {
    *(unsigned char*)&i = 0;
    tick(1);
  }
}

// expect: worst none
void counter_cleared_with_its_struct(void) {
  struct span s;
  for (s.to = 0; s.to < 3; s.to++) {
    memset(&s, 0, sizeof s);
    tick(1);
  }
}

// expect: worst none
void counter_in_a_union(void) {
  union {
    int whole;
    short halves[2];
  } u;
  for (u.whole = 0; u.whole < 3; u.whole++) {
    u.halves[0] = 0;
    tick(1);
  }
}

static int* same(int* pointer) { return pointer; }

// expect: worst none
void counter_comes_back_from_a_call(void) {
  for (int i = 0; i < 3; i++) {
    *same(&i) = 0;
    tick(1);
  }
}

int level;
static void drain(int* spill) {
  while (level > 0) {
    level--;
    ++*spill;
    tick(1);
  }
}

// run: ::level=0..2
// expect: worst none
void global_passed_to_its_own_user(void) { drain(&level); }

// run: ::level=-1..4
// expect: worst == max(0, level)
void global_beside_a_local(void) {
  int spill = 0;
  drain(&spill);
}

static int depth;
static int* depth_pointer = &depth;

// expect: worst none
void global_reached_by_an_initialiser(void) {
  for (depth = 0; depth < 3; depth++) {
    *depth_pointer = 0;
    tick(1);
  }
}

struct link {
  struct link* next;
  int* count;
};
static void bump_second(struct link* first, int* limit) {
  for (int i = 0; i < *limit; i++) {
    ++*first->next->count;
    tick(1);
  }
}

// run: n=0..2
// expect: worst none
void overlap_behind_two_pointers(int n) {
  struct link second = {0, &n}, first = {&second, 0};
  bump_second(&first, &n);
}

// run: none
// expect: worst none
void list_with_no_end(struct link* node) {
  for (; node; node = nondet() ? node->next : node) tick(1);
}

// run: n=0..6
// setup: short items[8], *first = items, *last = items + n;
// expect: worst == last_minus_first
void pointer_pair(const short* first, const short* last) {
  for (const short* p = first; p < last; p++) tick(1);
}

// run: n=0..6
// expect: worst == min(n, 8)
void pointer_pair_from_a_caller(unsigned n) {
  short items[8];
  pointer_pair(items, items + (n < 8 ? n : 8));
}

// run: n=0..6
// setup: char bytes[8], *p = bytes;
// expect: worst == n
void pointer_meets_its_end(char* p, size_t n) {
  for (char* end = p + n; p != end; p++) tick(1);
}

static const char* skip(const char* p) { return p + 2; }

// run: n=0..6
// setup: char bytes[9], *p = bytes;
// expect: worst <= n/2 + 1/2
void pointer_moved_by_a_callee(const char* p, size_t n) {
  for (const char* end = p + n; p < end; p = skip(p)) tick(1);
}

// run: n=0..6
// expect: worst == n
void field_of_a_new_block(unsigned n) {
  struct ring* r = malloc(sizeof *r);
  if (!r) return;
  for (r->used = n; r->used > 0;) {
    pop(r);
    tick(1);
  }
  free(r);
}

static const uint8_t widths[] = {3, 9, 4, 1, 8, 2, 7, 5, 6, 2};

// run: k=0..9
// expect: worst == 9
// expect: best == 1
void constant_table(unsigned k) {
  for (int i = widths[k]; i > 0; i--) tick(1);
}

static const struct {
  const char* name;
  int cost;
} commands[] = {{"get", 2}, {"put", 5}, {"erase", 3}, {NULL, 0}};

// expect: worst <= 15
void table_with_a_sentinel(void) {
  for (int i = 0; commands[i].name; i++) tick(commands[i].cost);
}

static int tunable[] = {1, 2};
void tune(void) { tunable[1] = 1000; }

// setup: tune();
// expect: worst none
void table_that_is_written(void) { tick(tunable[nondet() & 1]); }

int samples[16];

// expect: worst <= 16
// expect: assumption array-index
void search_without_a_limit(void) {
  for (int i = 0; samples[i] > 0; i++) tick(1);
}

// run: n=0..16
// expect: worst == max(0, n)
void limit_is_preferred_to_the_array(int n) {
  for (int i = 0; i < n; i++) tick(1 + 0 * samples[i]);
}

static int next_id(void) {
  static int last;
  return ++last;
}

// expect: worst == 1
void static_local_keeps_its_value(void) {
  int first = next_id();
  tick(next_id() - first);
}

// expect: worst == 5
void union_of_both_signs(void) {
  union {
    int plain;
    unsigned other;
  } u = {5};
  tick(u.other);
}

// run: n=-2..5
// setup: struct span whole = {0, n}, *s = &whole;
// expect: worst == max(0, n)
void copied_struct(const struct span* s) {
  struct span own;
  memcpy(&own, s, sizeof own);
  for (int i = 0; i < own.to; i++) tick(1);
}

// run: k=0..2
// expect: worst <= 4
// expect: best >= 1
void local_table(unsigned k) {
  int counts[] = {1, 4, 2};
  tick(counts[k]);
}

static int raise_level(void) {
  level = 10;
  return 0;
}

// expect: worst none
void read_beside_a_call_that_writes(void) {
  level = 1;
  tick(level + raise_level());
}

// expect: assumption evaluation-order
void calls_that_share_memory(void) { set(&level, next_id() - next_id()); }
