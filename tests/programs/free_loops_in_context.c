// Loops that never go round cost nothing, but their bodies run.
// metric: iterations
// options: --entry start
int nondet(void);

// run: n=0..2
// expect: loop1.in_context == 1
int first_only(int n) {
  for (int i = 0; i < n; i++) { return 3; }
  return 1;
}

// run: n=0..2
// expect: loop1.in_context == 0
int never_entered(int n) {
  for (int i = 0; i < n; i++) { break; }
  return 1;
}

void start(void) {
  first_only(nondet());
  never_entered(0);
}
