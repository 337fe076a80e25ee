// Recursion with several calls.
void tick(long);
int nondet(void);
void assume(int);
void abort(void);

// run: low=0,3 high=0..40
// expect: worst <= max(0, high - low)*(log2(high - low) + 2)
// expect: best >= max(0, high - low)*floor(log2(high - low))
void halves(int low, int high) {
  if (high - low < 2) return;
  int middle = low + (high - low) / 2;
  halves(low, middle);
  halves(middle, high);
  for (int i = low; i < high; i++) tick(1);
}

// run: n=-1..40
// expect: worst <= 2*pow(max(0, n), 2)
void work_at_the_root(int n) {
  if (n <= 1) return;
  work_at_the_root(n / 2);
  work_at_the_root(n / 2);
  tick((long)n * n);
}

// run: n=-1..70
// expect: worst <= 12*pow(max(1, n), 7/3)
// expect: best >= pow(5, floor(log2(n)))
void work_at_the_leaves(int n) {
  tick(1);
  if (n <= 1) return;
  for (int part = 0; part < 5; part++) work_at_the_leaves(n / 2);
}

// run: n=-1..60
// expect: worst <= 2*max(0, n)*(log2(n) + 2)
void thirds(int n) {
  if (n <= 2) return;
  thirds(n / 3);
  thirds(n - n / 3);
  tick(n);
}

// run: n=-1..90
// expect: worst <= 16*max(0, n) + 1
void less_than_the_whole(int n) {
  tick(n <= 5 ? 1 : n);
  if (n <= 5) return;
  less_than_the_whole(n / 5);
  less_than_the_whole(7 * n / 10);
}

// run: n=-1..6
// choices: 0..5
// expect: worst == max(0, n)*(n - 1)/2
void any_split(int n) {
  if (n < 2) return;
  int left = nondet();
  assume(0 <= left && left < n);
  tick(n - 1);
  any_split(left);
  any_split(n - 1 - left);
}

// run: n=0..10
// expect: worst == pow(2, n) - 1 when n >= 0
// expect: best == pow(2, n) - 1 when n >= 0
void base_case_is_an_equation(int n) {
  if (n == 0) return;
  base_case_is_an_equation(n - 1);
  tick(1);
  base_case_is_an_equation(n - 1);
}

// run: n=0..8
// expect: worst none
// expect: worst <= pow(2, n + 1) when n >= 0
void endless_below_zero(int n) {
  tick(1);
  if (n == 0) return;
  endless_below_zero(n - 1);
  endless_below_zero(n - 1);
}

// run: n=-1..16
// expect: worst <= pow(2, max(0, n))
int two_sizes(int n) {
  tick(1);
  return n < 2 ? 1 : two_sizes(n - 1) + two_sizes(n - 2);
}

void forks(int n);
// run: n=-1..9
// expect: worst <= 2*pow(2, max(1, n))
void visits(int n) {
  tick(1);
  if (n > 0) forks(n);
}
// run: n=-1..9
// expect: worst <= 2*pow(2, max(1, n))
void forks(int n) {
  if (n <= 0) return;
  visits(n - 1);
  visits(n - 1);
}

// run: n=-1..20
// expect: worst <= max(0, n)*(log2(n) + 1)
void may_abort(int n) {
  if (n < 2) return;
  tick(n);
  if (nondet()) abort();
  may_abort(n / 2);
  may_abort(n / 2);
}

// run: n=-1..30 width=-1..3
// expect: worst <= 2*max(0, n)*max(0, width)
void other_input(int n, int width) {
  if (n < 1) return;
  for (int i = 0; i < width; i++) tick(1);
  other_input(n / 2, width);
  other_input(n / 2, width);
}

// run: n=-1..6
// expect: worst <= pow(max(1, n), 2)*pow(2*max(1, n), max(1, n)) + 1
void permutations(int n) {
  if (n <= 0) tick(1);
  for (int i = 0; i < n; i++) permutations(n - 1);
}

// It ends only for two items or more, and its summary is too large to hand on whole.
static void sorts_range(int first, int end) {
  int count = end - first;
  if (count == 2 || count == 3) {
    for (int i = 1; i < count; i++)
      for (int j = i; j > 0 && nondet(); j--) tick(1);
    return;
  }
  sorts_range(first, first + count / 2);
  sorts_range(first + count / 2, end);
  for (int i = first; i < end; i++) tick(1);
}

// run: n=-1..9
// expect: worst <= max(0, n) * (log2(n) + 3) + 3
void keeps_clear_of_endless_inputs(int n) {
  if (n > 1) sorts_range(0, n);
}
