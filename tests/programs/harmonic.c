// Inner loops that step by the counter of the outer one.
void tick(long);
int nondet(void);

// run: n=-1..70
// expect: worst <= 2*max(0, n)*(log2(n + 1) + 2)
void visits_multiples(int n) {
  for (int step = 1; step <= n; step++)
    for (int at = step; at <= n; at += step) tick(1);
}

// run: n=-1..10
// expect: worst <= 2*max(0, n)*(log2(n + 1) + 2)
void sieves(int n) {
  for (int prime = 2; prime < n; prime++) {
    tick(1);
    if (nondet())
      for (int at = 2 * prime; at < n; at += prime) tick(1);
  }
}

// run: n=-1..10
// expect: worst <= max(0, n)*(log2(n + 1) + 3)
void sieves_from_the_square(int n) {
  for (long prime = 2; prime <= n; prime++)
    if (nondet())
      for (long at = prime * prime; at <= n; at += prime) tick(1);
}

// run: n=-1..40 steps=-1..20
// expect: worst <= 3*max(0, n)*(log2(steps + 1) + 2) + 3*max(0, steps) + 3
void narrows_its_step(int n, int steps) {
  for (int step = steps; step > 0; step--)
    for (int at = 0; at < n; at += step) tick(3);
}

// run: n=-1..40
// expect: worst <= 4*max(0, n)*(log2(n + 1) + 2)
void passes_twice(int n) {
  for (int step = 1; step <= n; step += 2) {
    for (int at = 0; at < n; at += step) tick(1);
    for (int at = n; at > 0; at -= step) tick(1);
  }
}

// The sums below are not harmonic.

// run: n=-1..7,80
// expect: worst <= max(0, n)*max(0, n)
void may_keep_its_step(int n) {
  int step = 1;
  for (int round = 0; round < n; round++) {
    for (int at = 0; at < n; at += step) tick(1);
    if (nondet()) step++;
  }
}

// run: n=-1..7,80
// expect: worst <= 2*max(0, n)*max(0, n)
void pays_for_each_step(int n) {
  for (int step = 1; step <= n; step++)
    for (int at = step; at <= n; at += step) tick(step);
}

// run: n=-1..7,80
// expect: worst <= max(0, n)*max(0, n)
void may_step_by_one(int n) {
  for (int step = 1; step <= n; step++)
    if (nondet())
      for (int at = 0; at < n; at++) tick(1);
    else
      for (int at = 0; at < n; at += step) tick(1);
}

// run: n=-1..7,80
// expect: worst <= 100*max(0, n)*max(0, n)
void moves_its_limit(int n) {
  int limit = 0;
  for (int step = 1; step <= n; step++) {
    limit += 100;
    for (int at = 0; at < limit; at += step) tick(1);
  }
}

// run: n=-1..9 first=-3..3
// expect: worst none
void may_not_step(int n, int first) {
  for (int step = first; step <= n; step++)
    for (int at = 0; at < n; at += step) tick(1);
}
