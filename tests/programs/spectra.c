// Loops and recursions whose growth is an irrational or complex root.
// metric: ticks
void tick(long);
int nondet(void);

// run: n=-1..14
// expect: worst <= 5*pow(81/50, n - 1)/2 + 2 when n >= 0 && n < 20
// expect: best >= pow(161/100, n - 1) - 2 when n >= 2 && n < 20
long fibonacci(int n) { tick(1); return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }

// run: n=-1..11
// expect: worst <= 2*pow(46/25, n) + 4 when n >= 0 && n < 20
void tribonacci(int n) { tick(1); if (n > 2) { tribonacci(n - 1); tribonacci(n - 2); tribonacci(n - 3); } }

// run: n=-1..16
void far_apart(int n) { tick(1); if (n > 0) { far_apart(n - 2); far_apart(n - 9); } }

// run: n=-1..6
void either_child(int n) { tick(1); if (n > 0) { either_child(n - 1); either_child(nondet() ? n - 1 : n - 2); } }

// run: n=-1..6
void some_children(int n) { tick(1); if (n > 0) { if (nondet()) some_children(n - 1); some_children(n - 2); some_children(n - 3); } }

// run: n=-1..12
void dear_nodes(int n) { if (n > 0) { tick(n); dear_nodes(n - 1); dear_nodes(n - 3); } }

// run: n=-1..9
void children_in_a_loop(int n) { tick(1); if (n > 0) for (int i = 1; i <= 3; i++) children_in_a_loop(n - i); }

// run: n=-1..40
// run: n=1000,832040,832041,2000000000
// expect: worst <= 3*log2(n)/2 + 4 when n >= 1
void golden_steps(int n) { for (long a = 1, b = 1; a < n; tick(1)) { long c = a + b; a = b; b = c; } }

// run: n=-1..30
// run: n=1000,2000000000
// expect: worst <= log2(n) + 5 when n >= 1
void pell_steps(int n) { for (long a = 0, b = 1; b <= n; tick(1)) { long c = a + 2 * b; a = b; b = c; } }

// run: n=-1..9 a=-3..3 b=-3..3
void any_start(int n, long a, long b) { for (int fuel = 60; a < n && fuel > 0; fuel--, tick(1)) { long c = a + b; a = b; b = c; } }

// run: x=-9..9 y=-9..9
// expect: worst <= 9
void spiral(long x, long y) { for (; x > 0; tick(1)) { long t = 3 * x - 4 * y; y = 4 * x + 3 * y; x = t; } }

// The fixed point keeps the condition.
// run: none
// expect: worst none
void spiral_at_rest(long x, long y) { for (; x >= 0; tick(1)) { long t = 3 * x - 4 * y; y = 4 * x + 3 * y; x = t; } }

// The inner map has period 4, and only the first round starts it from the inputs.
// run: rounds=-1..5 steps=-1..4 x=-3,0,2 y=-2,0,3
// expect: worst <= 3*max(0, rounds)*(rounds + 1) + max(0, steps) + max(x, -x) + 2*max(y, -y)
void rotates_in_each_round(int rounds, int steps, int x, int y) {
  for (; rounds > 0; rounds--) {
    for (; steps > 0; steps--) {
      int old = x;
      x = x + 2 * y;
      y = -old - y;
      tick(1);
    }
    for (; x > 0; x--) tick(1);
    steps = rounds, x = rounds, y = 2 * rounds;
  }
}
