// Recursion, and costs that are released.
void tick(long);
int nondet(void);
void abort(void);

// expect: final.lower == 4*max(0, n) + 4
// expect: final.upper == 6*max(0, n) + 6
// expect: peak.lower == 7*max(0, n) + 7
// expect: peak.upper == 9*max(0, n) + 9
void perform(int n) {
  tick(nondet() ? 7 : 9);
  if (n > 0) perform(n - 1);
  tick(-3);
}

static void serve(int left);

// expect: worst <= 2*max(0, left) + 1
// expect: best >= 2*max(0, left) - 1
void volley(int left) {
  if (left < 1) return;
  tick(3);
  serve(left - 1);
}

static void serve(int left) {
  if (left < 1) return;
  tick(1);
  volley(left - 1);
}

// expect: worst <= max(0, size)
void halves(int size) {
  if (size < 1) return;
  tick(1);
  halves(size / 2);
  halves(size - size / 2 - 1);
}

// expect: worst == 5*max(0, n) + 100
// expect: final.upper == 0
void may_abort_while_holding(int n) {
  for (int i = 0; i < n; i++) tick(5);
  if (nondet()) {
    tick(100);
    abort();
  }
  for (int i = 0; i < n; i++) tick(-5);
}

// expect: worst none
// expect: never returns
void bottomless(int n) {
  tick(1);
  bottomless(n);
}

// expect: worst == 8
// expect: never returns
void endless_but_balanced(void) {
  for (;;) {
    tick(8);
    tick(-8);
  }
}
