// Linear, mutual and non-linear recursion.
void tick(long);
int nondet(void);
void assume(int);

// The costs of the ICRA paper's figure 4a.
// expect: final.lower == 4*max(0, n) + 4
// expect: final.upper == 6*max(0, n) + 6
// expect: peak.lower == 7*max(0, n) + 7
// expect: peak.upper == 9*max(0, n) + 9
void keeps_some(int n) {
  tick(7);
  if (nondet()) tick(2);
  if (n > 0) keeps_some(n - 1);
  tick(-3);
}

static int triple(int n) { return n <= 0 ? 0 : triple(n - 1) + 3; }

// expect: worst == 3*max(0, n)
// expect: best == 3*max(0, n)
void spends_a_result(int n) {
  for (int left = triple(n); left > 0; left--) tick(1);
}

// expect: worst == max(0, n)*(max(0, n) + 1)
// expect: best == max(0, n)*(max(0, n) + 1)
void loops_on_both_sides(int n) {
  if (n <= 0) return;
  for (int i = 0; i < n; i++) tick(1);
  loops_on_both_sides(n - 1);
  for (int i = n; i > 0; i--) tick(1);
}

void second_of_three(int n);
void third_of_three(int n);

// run: n=-1..13
// expect: worst <= 2*max(0, n)
// expect: best >= 2*max(0, n) - 2
void first_of_three(int n) {
  if (n <= 0) return;
  tick(1);
  second_of_three(n - 1);
}
void second_of_three(int n) {
  if (n <= 0) return;
  tick(2);
  third_of_three(n - 1);
}
void third_of_three(int n) {
  if (n <= 0) return;
  tick(3);
  first_of_three(n - 1);
}

// run: size=-1..17
// expect: worst <= max(1, 2*size - 1)
// expect: best >= max(1, 2*size - 1)
void halves(int size) {
  tick(1);
  if (size <= 1) return;
  halves(size / 2);
  halves(size - size / 2);
}

// run: low=0..2 high=0..5
// choices: 0..4
// expect: worst <= 3*max(0, high - low)
void prunes_subtrees(int low, int high) {
  if (low >= high || nondet() == 0) return;
  int root = nondet();
  assume(low <= root && root < high);
  prunes_subtrees(low, root);
  tick(3);
  prunes_subtrees(root + 1, high);
}

static int fuel;

// run: ::fuel=-1..6
// expect: worst <= max(0, fuel)
void shares_fuel(void) {
  while (fuel > 0 && nondet()) {
    fuel--;
    tick(1);
    shares_fuel();
  }
}

// run: n=0..6
// expect: worst none
// expect: worst <= n when n >= 0
// expect: obstacle recursion
void misses_its_base(int n) {
  if (n == 0) return;
  tick(1);
  misses_its_base(n - 1);
}
