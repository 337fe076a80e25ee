// Calls through pointers, calls of unknown code, and the less common ways in which control moves.
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
void tick(long);
int nondet(void);

static void one(void) { tick(1); }
static void ten(void) { tick(10); }
static void repeat(void (*action)(void), int n) {
  while (n-- > 0) action();
}

// expect: worst == 11*max(0, n)
// expect: best == 11*max(0, n)
void each_call_keeps_its_target(int n) {
  repeat(one, n);
  repeat(ten, n);
}

// run: none
// expect: worst none
// expect: obstacle indirect-call
void target_from_outside(void (*action)(void)) { action(); }

struct driver {
  void (*open)(void), (*close)(void);
};
static const struct driver driver = {one, ten};
static void use(const struct driver* d) { d->close(); }

// expect: worst == 10
// expect: best == 10
void target_in_a_struct(void) { use(&driver); }

static void (*hook)(void) = one;
void upgrade(void) { hook = ten; }

// expect: worst == 10
// expect: best == 1
void target_that_is_replaced(void) { hook(); }

void (*public_hook)(void) = one;

// expect: worst none
void target_that_other_files_may_replace(void) { public_hook(); }

static int compare(const void* a, const void* b) {
  tick(1);
  return *(const int*)a - *(const int*)b;
}

// expect: worst <= 9
// expect: assumption comparisons
void callback_of_the_library(void) {
  int values[3] = {3, 1, 2};
  qsort(values, 3, sizeof *values, compare);
}

static int sum(int count, ...) {
  va_list arguments;
  va_start(arguments, count);
  int total = 0;
  for (; count > 0; count--) {
    total += va_arg(arguments, int);
    tick(1);
  }
  va_end(arguments);
  return total;
}

// expect: worst == 3
void variadic(void) { sum(3, 1, 2, 3); }

static void clear(int unused, ...) {
  va_list arguments;
  va_start(arguments, unused);
  *va_arg(arguments, int*) = 0;
  va_end(arguments);
}

// expect: worst none
void variadic_writes(void) {
  for (int i = 0; i < 3; i++) {
    clear(0, &i);
    tick(1);
  }
}

static void settle(int* debt) { tick(*debt); }

// expect: worst == 3*max(0, n)
// expect: best == 3*max(0, n)
void cleanup_runs_on_every_exit(int n) {
  for (int i = 0; i < n; i++) {
    __attribute__((cleanup(settle))) int debt = 3;
    if (i == 1) continue;
  }
}

__attribute__((weak)) int attempts(void) { return 1; }

// expect: assumption weak-symbol
// expect: best <= 0
void weak_may_be_replaced(void) {
  for (int i = attempts(); i > 0; i--) tick(1);
}

int budget;

// run: ::budget=0..3
// expect: worst == max(0, budget)
void formatting_changes_no_global(void) {
  char text[16];
  for (; budget > 0; budget--) {
    snprintf(text, sizeof text, "%d", budget);
    tick(1);
  }
}

// expect: worst none
void scanning_changes_its_argument(void) {
  for (int i = 0; i < 3; i++) {
    sscanf("0", "%d", &i);
    tick(1);
  }
}

static jmp_buf retry;
static void fail(void) { longjmp(retry, 1); }

// run: none
// expect: worst none
// expect: obstacle longjmp
void jump_from_a_callee(void) {
  if (setjmp(retry) != 0) tick(1);
  fail();
}

// expect: worst none
void assembly_sets_its_output(void) {
  for (int i = 0; i < 3; i++) {
    __asm__("" : "=r"(i) : "0"(0));
    tick(1);
  }
}

// expect: worst == 3
void barrier_spares_locals(void) {
  for (int i = 0; i < 3; i++) {
    __asm__ volatile("" ::: "memory");
    tick(1);
  }
}

// run: n=-1..5
// expect: worst == max(0, n)
void computed_goto(int n) {
  void* next[] = {&&done, &&more};
  for (;;) {
    if (n <= 0) return;
    goto* next[nondet() & 1];
  more:
    n--;
    tick(1);
  }
done:;
}

// run: a=-1..1 b=-1..1
// expect: worst <= 7
// expect: best >= 2
void operators_that_branch(int a, int b) {
  int both = a && b;
  tick((a ?: 1) != 0);
  tick(!(a || b) ? 2 : ({
    int more = both;
    more + 5;
  }));
}

// run: n=0..12
// expect: worst <= 4
void case_ranges(int n) {
  switch (n) {
  case 1 ... 4: tick(n); break;
  case 9:
  default: tick(1);
  }
}
