// Loops whose costs are logarithms, roots or exponentials.
void tick(long);
int nondet(void);

// run: n=-2..70
// expect: worst == ceil(log2(n + 1))
// expect: best == ceil(log2(n + 1))
void halving(int n) {
  for (; n > 0; n /= 2) tick(1);
}

// run: n=-1001,-1000,-999,-10,-9,0,1,9,10,99,100,999,1000,1001
// expect: worst <= log2(max(n, -n))/log2(10) + 1
// expect: best >= log2(max(n, -n) + 1)/log2(10)
void digits(int n) {
  for (; n != 0; n /= 10) tick(1);
}

// run: n=0..90
// expect: worst <= log2(n + 1)/log2(4/3) + 5
void three_quarters(int n) {
  for (; n > 0; n = n * 3 / 4) tick(1);
}

// run: n=-1..90
// expect: worst <= log2(n)/log2(3) + 1
// expect: best >= log2(n)/log2(3)
void tripling(int n) {
  for (long size = 1; size < n; size *= 3) tick(1);
}

// run: low=0..3 high=0..20
// expect: worst none
// expect: worst <= log2(high - low + 1) + 1 when low >= 0
void bisection_that_needs_a_sign(int low, int high) {
  while (low < high) {
    int middle = (low + high) / 2;
    tick(1);
    if (nondet()) low = middle + 1; else high = middle;
  }
}

// run: a=-22..22 b=-14..14
// expect: worst <= 2*log2(max(b, -b) + 1)
void signed_euclid(int a, int b) {
  while (b != 0) {
    int rest = a % b;
    a = b;
    b = rest;
    tick(1);
  }
}

// run: bits=0..70
// expect: worst <= log2(bits) + 1
void set_bits(unsigned bits) {
  for (; bits; bits &= bits - 1) tick(1);
}

// expect: worst == 31
void halving_an_unknown(void) {
  for (int n = nondet(); n > 0; n /= 2) tick(1);
}

// run: n=-1..40
// expect: worst == max(0, n)*ceil(log2(n + 1))
void halving_inside(int n) {
  for (int i = 0; i < n; i++) halving(n);
}

// run: n=-1..40
// expect: worst <= (log2(n) + 1)*(log2(n) + 1)
void halving_round_doubling(int n) {
  for (int i = n; i > 0; i /= 2)
    for (long j = 1; j < n; j *= 2) tick(1);
}

// run: n=-1..40
// expect: worst <= 2*max(0, n)
void geometric_sum(int n) {
  for (; n > 0; n /= 2)
    for (int i = 0; i < n; i++) tick(1);
}

// run: n=-1..70
// expect: worst <= sqrt(n)
// expect: best >= floor(sqrt(n)) - 1
void squares(int n) {
  for (long d = 2; d * d <= n; d++) tick(1);
}

// run: n=-1..130
// expect: worst <= pow(max(0, n), 1/3) + 1/1000
void cubes(int n) {
  for (long d = 1; d * d * d <= n; d++) tick(1);
}

// run: n=-1..70
// expect: worst <= sqrt(2*n) + 1
void triangle(int n) {
  for (int step = 1; n > 0; step++) {
    n -= step;
    tick(1);
  }
}

// run: n=-1..9
// expect: worst == (pow(3, max(0, n)) - 1)/2
// expect: best == (pow(3, max(0, n)) - 1)/2
void powers_of_three(int n) {
  int size = 1;
  for (int i = 0; i < n; i++, size *= 3)
    for (int j = 0; j < size; j++) tick(1);
}

// run: n=-1..12
// expect: worst <= 2*pow(2, max(0, n))
void irrational_growth(int n) {
  int older = 0, newer = 1;
  for (int i = 0; i < n; i++) {
    int sum = older + newer;
    older = newer;
    newer = sum;
  }
  for (; older > 0; older--) tick(1);
}

// run: n=-1..9 x=-3..3 y=-3..3
// expect: worst <= 2*(max(x, -x) + max(y, -y))
void quarter_turns(int n, int x, int y) {
  for (; n > 0; n--) {
    int old = x;
    x = -y;
    y = old;
  }
  for (; x > 0; x--) tick(1);
}

// run: hare=-1..4 tortoise=0,1,2,5,30,200
// expect: worst <= log2(tortoise + 8)/log2(3/2) + 1
void race(long hare, long tortoise) {
  while (hare > 0 && hare < tortoise) {
    hare = 3 * hare + (nondet() != 0);
    tortoise *= 2;
    tick(1);
  }
}

// run: x=-3..3 y=-2,0,1,7,50,400
// expect: worst <= log2(y + 1)/log2(4/3) + 1
void square_overtakes(long x, long y) {
  while (x != 0 && x * x < y) {
    x *= -2;
    y *= 3;
    tick(1);
  }
}

// expect: worst none
void slower_never_overtakes(long x, long y) {
  while (x > 0 && x < y) {
    x *= 2;
    y *= 3;
    tick(1);
  }
}

// expect: worst none
void zero_never_grows(int x, int n) {
  while (x < n) {
    x *= 2;
    tick(1);
  }
}

// run: x=-2..9 y=-6..6
// expect: worst <= 3*max(0, x) + max(0, y) + 2
void last_turn_overshoots(int x, int y) {
  while (x >= 0) {
    x += y;
    y = -2 * y - 1;
    tick(1);
  }
}

// run: n=-1..12 k=-1..5
// expect: worst <= log2(n) + 1 when k >= 1
void sifts_down(int n, int k) {
  for (int child = 2 * k; child <= n; child *= 2) {
    tick(1);
    if (child < n && nondet()) child++;
  }
}

// run: n=0..9
// expect: best >= pow(2, n) when n <= 9
// expect: worst <= pow(2, n) when n <= 9
void all_subsets(int n) {
  for (int set = 0; set < 1 << n; set++) tick(1);
}

// run: n=0..9
// expect: worst <= pow(2, n) when n <= 9
void all_unsigned_subsets(unsigned n) {
  for (unsigned set = 0; set < 1u << n; set++) tick(1);
}

// run: bits=0,255,70000 width=0..17
// expect: worst <= 32767
void masked_length(unsigned bits, unsigned width) {
  for (unsigned length = bits & ((1u << (width & 15)) - 1); length > 0; length--) tick(1);
}

// run: n=0..40
// expect: worst <= 2*log2(n + 1)
void halves_when_even(unsigned n) {
  while (n > 0) {
    n = n % 2 == 0 ? n / 2 : n - 1;
    tick(1);
  }
}

// run: n=-1..9 x=-1..3
// expect: obstacle was not proved to end
void counter_is_at_fault(int x, int n) {
  while (x < n) {
    if (nondet()) break;
    x *= 2;
    tick(1);
  }
}

// run: value=-1001,-100,-9,0,9,10,99,1000
// expect: worst <= log2(max(value, -value) + 1) + 2
void digits_of_either_sign(int value) {
  do {
    tick(1);
    value /= 10;
  } while (value != 0);
}
