// Costs of higher degree, with their exact coefficients.
void tick(long);
int nondet(void);

// run: a=-1..3 b=-1..3 c=-1..3
// expect: worst == max(0, a)*max(0, b)*max(0, c)
// expect: best == max(0, a)*max(0, b)*max(0, c)
void cuboid(int a, int b, int c) {
  for (int i = 0; i < a; i++)
    for (int j = 0; j < b; j++)
      for (int k = 0; k < c; k++) tick(1);
}

// run: n=-1..9
// expect: worst == max(0, n)*(n - 1)*(n - 2)*(n - 3)/24
// expect: best == max(0, n)*(n - 1)*(n - 2)*(n - 3)/24
// expect: loop4.upper == max(0, n - 3)
void choose_four(int n) {
  for (int a = 0; a < n; a++)
    for (int b = a + 1; b < n; b++)
      for (int c = b + 1; c < n; c++)
        for (int d = c + 1; d < n; d++) tick(1);
}

// expect: worst == max(0, n)*(n + 1)*(2*n + 1)/6
// expect: best == max(0, n)*(n + 1)*(2*n + 1)/6
void charges_squares(int n) {
  for (int i = 1; i <= n; i++) tick((long)i * i);
}

// expect: worst == max(0, w)*max(0, h)
// expect: best == max(0, w)*max(0, h)
void counts_then_spends(int w, int h) {
  long cells = 0;
  for (int y = 0; y < h; y++)
    for (int x = 0; x < w; x++) cells++;
  for (; cells > 0; cells--) tick(1);
}

// run: n=-1..12
// expect: worst <= max(0, n)*max(0, n)/4 + 1
// expect: best >= max(0, n)*max(0, n)/4 - max(0, n) - 1
void every_other_row(int n) {
  for (int i = 0; i < n; i += 2)
    for (int j = 0; j < i; j++) tick(1);
}

// run: n=-1..6
// expect: worst <= max(0, n)*(n + 1)/2
void skips_at_will(int n) {
  while (n > 0) {
    for (int i = 0; i < n; i++) tick(1);
    n -= nondet() ? 1 : 2;
  }
}

// expect: worst == max(0, rows*columns)
void limit_is_a_product(int rows, int columns) {
  for (int cell = 0; cell < rows * columns; cell++) tick(1);
}

// The square of `speed` has no largest value on any edge of the region, but each of its factors has a limit.
// run: height=-1,2,9,40 speed=-4..2 pull=0..2
// expect: worst <= 1000*pow(max(1, height) + max(speed, -speed), 4)*pow(max(1, pull), 8)
void falls_and_counts_a_square(int height, int speed, int pull) {
  if (pull <= 0) return;
  while (height > speed * speed) {
    height -= speed * speed * pull;
    speed += pull * pull;
    tick(1);
  }
  for (long left = (long)speed * speed; left > 0; left--) tick(1);
}
