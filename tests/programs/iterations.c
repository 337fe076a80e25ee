// What the metric `iterations` counts, and the bounds of single loops.
// metric: iterations
int nondet(void);

// expect: worst == max(0, last - first + 1)
// expect: best == max(0, last - first + 1)
// expect: loop1.upper == max(0, last - first + 1)
void inclusive(int first, int last) {
  for (int i = first; i <= last; i++) {}
}

// expect: worst == max(0, n - 1)
// expect: loop1.upper == max(1, n)
// expect: loop1.lower >= 1
void body_comes_first(int n) {
  do {
    n--;
  } while (n > 0);
}

// expect: worst == 0
void turns_that_are_free(void) {
  do {
  } while (0);
  for (;;) break;
}

static void leaf(void) {}

// expect: worst == 2*max(0, n) + 1
// expect: best == max(0, n) + 1
void calls_cost_one(int n) {
  leaf();
  for (int i = 0; i < n; i++) {
    if (nondet()) continue;
    leaf();
  }
}

// expect: worst == max(0, n)*(max(0, n) + 1)/2
// expect: loop2.upper <= max(0, n)
void triangle(int n) {
  for (int row = 0; row < n; row++)
    for (int column = 0; column < row; column++) {}
}

// expect: worst none
// expect: worst == n - i when i <= n
void needs_a_precondition(int i, int n) {
  while (i != n) i++;
}

int backlog;

// run: ::backlog=-2..6 extra=-2..6
// expect: worst == max(0, backlog + extra)
void works_off_a_global(int extra) {
  for (backlog += extra; backlog > 0; backlog--) {}
}
