// Machine integers, bits and floating point.
// options: -- -D_GNU_SOURCE -fno-sanitize=shift-base
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
void tick(long);
int nondet(void);

// case bool-shifted-stays-true
void f(int n) { _Bool b = 1; for (int i = 0; b && i < 70; i++) { b <<= 1; tick(1); } }
// case bits-cleared-and-set-again
void f(int n) { unsigned x = n; for (int i = 0; x && i < 50; i++) { x &= x - 1; x |= 1; tick(1); } }
// case bits-of-a-negative-char
void f(int n) { signed char x = -n; while (x) { x &= x - 1; tick(1); } }
// case bits-cleared-by-an-older-copy
void f(int n) { unsigned x = 7, y = x; for (int i = 0; x && i < 50; i++) { x = y & (y - 1); tick(1); } }
// case bits-changed-within-the-step
void f(int n) { unsigned x = 7; for (int i = 0; x && i < 50; i++) { x = (x = 7, x) & (x - 1); tick(1); } }
// case bits-through-a-wider-type
void f(int n) { unsigned long x = -1; for (int i = 0; x && i < 99; i++) { x = (int)x & ((long)x - 1); tick(1); } }
// case bits-in-a-float
void f(int n) { unsigned x = 0x7fffffff; for (int i = 0; x && i < 99; i++) { x &= (unsigned)((float)x - 1); tick(1); } }
// case lowest-bit-added-to-a-short
void f(int n) { for (unsigned short x = n; x; x += x & -x) tick(1); }
// case shift-of-a-narrow-variable
void f(int n) { for (unsigned char x = n; x; x <<= 1) tick(1); }
// case mask-with-a-negative-operand
void f(int n) { tick((-n & ~3) + 9); tick((-n | 3) + 9); tick((-n ^ 7) + 20); }
// case mask-of-the-sign
void f(int n) { tick((-n & INT32_MIN) ? 3 : 1); tick((unsigned)-n & 0x80000000u ? 3 : 1); }
// case or-of-two-negatives
void f(int n) { int m = -n - 3; tick((m | -n) + 9); tick((m & -n) + 30); tick(m ^ -n); }
// case shift-right-of-a-negative
void f(int n) { int x = -9; for (int i = 0; x && i < 20; i++) { x >>= n; tick(1); } }
// case remainder-of-a-negative
void f(int n) { tick(-n % 3 + 5); tick(7 % (-n - 1)); tick(-7 / (n + 1) + 9); tick(n / -2 + 5); }
// case unsigned-comparison-of-a-negative
void f(int n) { for (int i = -n; i > 2u && i < -1; i++) tick(1); }
// case size-minus-one
void f(int n) { size_t k = n; for (size_t i = 0; i < k - 1 && i < 9; i++) tick(1); }
// case product-wraps-then-divides
void f(int n) { unsigned x = n * 0x60000000u; tick(x / 0x10000000u); }
// case product-of-shorts
void f(int n) { unsigned short a = 300 * n, b = a * 200; tick(b >> 12); }
// case sum-wraps-then-widens
void f(int n) { unsigned x = n - 3u; unsigned long y = x + 1ul; tick(y >> 30); }
// case difference-of-truths
void f(int n) { tick(((n > 1) - (n > 3)) ^ (n > 0)); tick(~(n > 2) + 3); }
// case one-bit-field-is-negative
void f(int n) { struct { int b : 1; } v; v.b = n > 2; tick(v.b + 2); }
// case bit-precise-integer
void f(int n) { unsigned __int128 x = (unsigned __int128)n << 126; tick(x >> 124); }
// case count-of-bits-of-a-long
void f(int n) { tick(__builtin_popcountl(-1ul << n)); tick(__builtin_ffs(INT32_MIN)); tick(__builtin_clrsb(n)); }
// case swapped-bytes
void f(int n) { tick(__builtin_bswap16(n)); }
// case float-counter-beyond-its-precision
void f(int n) { int i = 0; for (float x = 16777214; x < 16777218.f && i < 30; x++) { i++; tick(1); } }
// case float-counter-entered-twice
void f(int n) { float x = 0; for (int i = 0; i < 2; i++) { while (x < 3) { x += 1; tick(1); } x = x - n; } }
// case float-counter-reset-by-a-jump
void f(int n) { float x = -5; if (n) goto in; x = 0; in: while (x < 2) { x += 1; tick(1); } }
// case float-limit-with-a-skipped-initialiser
void f(int n) { for (int i = 0; i < 2; i++) { float most = 2; for (float x = 0; x < most; x += 1) tick(1); *&most = 9; } }
// case float-step-cast-to-an-integer
void f(int n) { int i = 0; for (double x = 0; x < 2 && i < 30; x = (int)(x + 0.5)) { i++; tick(1); } }
// case float-counter-tested-as-an-integer
void f(int n) { for (float x = -2.5; (int)x <= 0.0; x += 0.25) tick(1); }
// case float-counter-in-a-static
static float x;
static void back(void) { x -= 0.5f; }
void f(int n) { for (x = 0; x < 2; x += 1) { back(); tick(1); } }
// case float-counter-not-a-number
void f(int n) { for (float x = 0; x < 4; x += 1) { if (n == 2) x = 0.f / 0.f; tick(1); } }
// case float-counter-halves-a-negative
void f(int n) { for (double x = -8; x < -0.4; x *= 0.5) tick(1); }
// case negated-float-test
void f(int n) { int i = 0; for (float x = 0; !(x >= 3) && i < 9; x += n ? 1 : 0.f / 0.f) { i++; tick(1); } }
