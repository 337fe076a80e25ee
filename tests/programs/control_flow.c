// Turns and calls as the metric `iterations` counts them, where control moves in unusual ways.
// metric: iterations
int nondet(void);

static int step(void) { return 1; }

// expect: worst == 0
void single_pass(int n) {
  do {
    if (n > 0) continue;
    n++;
  } while (0);
}

// expect: worst == max(0, n)
// expect: best == max(0, n)
// expect: loop1.upper == max(0, n) + 1
void loop_made_of_goto(int n) {
again:
  if (n-- > 0) goto again;
}

// The native harness takes every backward jump for a turn.
// run: none
// expect: worst == 0
void backward_jump_that_is_no_loop(int n) {
  goto check;
fail:
  return;
check:
  if (n < 0) goto fail;
}

// expect: worst <= max(0, n)
// expect: loop1.upper <= max(1, n + 1)
void jump_into_a_body(int n) {
  int i = 0;
  if (n > 0 && nondet()) goto middle;
  for (; i < n; i++) {
  middle:;
  }
}

// run: a=0..1 b=0..1
// expect: worst <= 2
// expect: best >= 0
int calls_that_are_cut_short(int a, int b) { return (a && step()) + !(b || step()); }

// expect: worst == 0
int operands_that_are_not_evaluated(void) { return sizeof step() + _Generic(0, int: 1, default: step()); }

// expect: worst == 3
int loop_inside_an_expression(void) {
  return 1 + ({
           int sum = 0;
           for (int i = 0; i < 3; i++) sum += i;
           sum;
         });
}

struct status {
  int ready;
};
volatile struct status device;

// expect: worst none
void copy_of_a_volatile_struct(void) {
  struct status seen;
  device.ready = 1;
  do {
    seen = device;
  } while (!seen.ready);
}
