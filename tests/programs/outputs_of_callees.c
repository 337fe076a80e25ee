// A callee is sliced for its own cost. What a caller needs beyond that comes from a variant, or is unknown.
#include <string.h>

static int made, kept;
static struct { int first, second; } pair;

static int make(int n) {
  int twice = 0;
  for (int i = 0; i < n; i++) {
    made++;
    twice += 2;
  }
  return twice;
}

// run: n=-1..5
// expect: worst == 2*max(0, n)
void needs_the_result(int n) { tick(make(n)); }

// run: n=-1..5
// expect: worst == max(0, n)
void needs_a_global(int n) {
  made = 0;
  make(n);
  tick(made);
}

static void write_through(int* place) { *place = 7; }
static void write_kept(void) { write_through(&kept); }

// expect: worst == 7
void global_behind_a_pointer(void) {
  kept = 1;
  write_kept();
  tick(kept);
}

static void clear(void) { memset(&pair, 0, sizeof pair); }
static void set_second(void) { pair.second = 4; }

// expect: worst == 4
void members_that_only_the_caller_reads(void) {
  pair.first = 9;
  clear();
  set_second();
  tick(pair.first + pair.second);
}

static void wander(int n) {
  while (nondet()) {
    tick(n > 0);
    made++;
  }
}

// The callee has no worst case, and so no variant.
// run: none
// expect: worst none
void global_of_an_unbounded_callee(void) {
  made = 0;
  wander(0);
  tick(made);
}

static int copy_up_to(int first, int count) {
  for (int i = first; i != count; i++) tick(1);
  return count;
}

// The callee has a worst case only at some inputs, and these are among them.
// expect: worst == 16
void result_of_a_conditional_callee(void) { tick(copy_up_to(0, 8)); }
