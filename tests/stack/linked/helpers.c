// The compiler calls helpers for wide division and for floating point.
static volatile unsigned long long wide = 123456789012345, divisor = 1000003;
static volatile double real = 2.5;

void run(int n) {
  wide = wide / (divisor + n) + 123456789012345;
  real = real / (n + 3) * 1.5;
}
