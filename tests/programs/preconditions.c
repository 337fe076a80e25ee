// Bounds for ordinary inputs: those from which nothing wraps, and no loop starts beyond its end.
#include <stddef.h>
#include <stdint.h>

// run: from=0,3,4294967290 width=0..4
// expect: worst none
// expect: worst <= width + 1 when from + width <= 4294967294
// expect: obstacle may wrap around
void up_to_a_sum(unsigned from, unsigned width) {
  for (unsigned i = from; i <= from + width; i++) tick(1);
}

// run: none
// expect: worst <= 4 when from <= 1000
void meets_the_precondition(unsigned char from) { up_to_a_sum(from, 3); }

// run: from=0,7 width=0..4
// expect: worst <= 2*width + 2 when from + width <= 1000
void inherits_the_precondition(unsigned from, unsigned width) {
  up_to_a_sum(from, width);
  up_to_a_sum(from + 1, width);
}

// run: none
// expect: worst none
void breaks_the_precondition(void) { up_to_a_sum(UINT32_MAX - 2, 2); }

// The last test wraps by design, so no precondition may exclude it.
// run: n=0..5 m=0..5
// expect: worst == n + m
void counts_down_twice(size_t n, size_t m) {
  while (n--) tick(1);
  while (m--) tick(1);
}

// run: i=0..4 n=0..9
// expect: worst <= (n - i)/2 when n == i + 6
// expect: obstacle steps over it
void in_steps_of_two(int i, int n) {
  for (; i != n; i += 2) tick(1);
}

static const char* after_word(const char* p, const char* end) {
  for (; p != end; p++) {
    tick(1);
    if (*p == ' ') return p + 1;
  }
  return NULL;
}

// setup: const char *p = "a bc  def", *end = p + n;
// run: n=0..9
// expect: worst <= 2*n when n >= 0
void words(const char* p, const char* end) {
  while (p != end && (p = after_word(p, end))) tick(1);
}

struct sink {
  unsigned char block[8];
  size_t fill;
};

static size_t room(size_t fill, size_t block) { return -fill & (block - 1); }

static void put(struct sink* s, size_t size) {
  for (size_t head = room(s->fill, 8); head > 0 && size > 0; head--, size--) s->fill++, tick(1);
  if (s->fill == 8) s->fill = 0, tick(8);
  for (; size >= 8; size -= 8) tick(8);
  s->fill += size;
}

// setup: struct sink whole = {{0}, fill}, *s = &whole;
// run: fill=0..8
// expect: worst == 8 - fill when fill <= 8
void pad_count(struct sink* s) {
  for (size_t i = 0; i < 8 - s->fill; i++) tick(1);
}

// run: size=0..20
// expect: worst <= 2*size + 48
void keeps_the_level_in_range(size_t size) {
  struct sink s = {{0}, 0};
  put(&s, size);
  put(&s, size);
  pad_count(&s);
}

// setup: struct sink whole = {{0}, fill}, *s = &whole;
// run: fill=0..8
// expect: worst <= 8
// expect: assumption `s->fill` stays within its array
void pad_the_block(struct sink* s) {
  unsigned char* rest = s->block + s->fill;
  for (size_t i = 0; i < 8 - s->fill; i++) rest[i] = 0, tick(1);
}

// run: head=-2..9 tail=-1..9
// expect: worst none
// expect: worst <= 7 when head >= 0 && head <= 7 && tail >= 0 && tail <= 7
void ring_by_remainder(int head, int tail) {
  for (; head != tail; head = (head + 1) % 8) tick(1);
}

// run: head=0..9 tail=0..9
// expect: worst <= 7 when head <= 7 && tail <= 7
void ring_by_reset(unsigned head, unsigned tail) {
  for (; head != tail; tick(1))
    if (++head == 8) head = 0;
}

// run: head=0..5 tail=0..5 size=1..5
// expect: worst none
// expect: worst <= 2*size when head < size && tail < size
void ring_backwards(unsigned head, unsigned tail, unsigned size) {
  for (; head != tail; tick(1)) head = head ? head - 1 : size - 1;
}

// run: head=0..7 tail=0..7
// expect: worst none
void ring_that_skips_its_target(unsigned head, unsigned tail) {
  for (; head != tail; head = (head + 2) & 7) tick(1);
}
