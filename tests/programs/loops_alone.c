// Loops in functions that are too large to be worth a summary, since their callees may cost anything.
// metric: iterations
int nondet(void);

typedef int (*reader)(int);
static int read_nothing(int block) { return block & 0; }
static unsigned least(unsigned a, unsigned b) { return a < b ? a : b; }
static int is_below(int a, int b) { return a < b; }

static int step;
static void reverse_step(reader read) {
  if (read(0) || nondet()) step = -1;
  if (read(1) || read(2) || read(3)) step = 0;
}

static int fetch(reader read, int block) { return read(block); }

#define TWICE(code) code code
#define FETCH_MANY TWICE(TWICE(TWICE(TWICE(TWICE(if (fetch(read, 1) == 7) return;)))))

// run: size=0..20
// setup: reader read = read_nothing;
// expect: worst none
// expect: obstacle indirect-call
// expect: loop1.upper <= (size + 7)/8
void in_chunks(reader read, unsigned size) {
  FETCH_MANY
  for (unsigned done = 0, chunk; done < size; done += chunk) {
    chunk = least(size - done, 8);
    if (fetch(read, 0)) return;
  }
}

// run: n=-2..6
// setup: reader read = read_nothing;
// expect: loop1.upper == max(0, n)
void tested_by_helper(reader read, int n) {
  FETCH_MANY
  for (int i = 0; is_below(i, n); i++) fetch(read, i);
}

// run: n=-2..6
// setup: reader read = read_nothing;
// expect: loop1.upper <= max(0, n)
void moved_by_inner_loop(reader read, int n) {
  FETCH_MANY
  for (int i = 0; i < n; i++)
    while (i < n - 1 && nondet()) i++;
}

// run: limit=-2..6
// setup: reader read = read_nothing;
// expect: loop1.upper <= max(0, limit)
void checked_earlier(reader read, int limit) {
  int count = fetch(read, 0);
  if (count > limit) return;
  FETCH_MANY
  for (int i = 0; i < count; i++) fetch(read, i);
}

// run: n=-2..4
// setup: reader read = read_nothing;
// expect: loop1.upper none
// expect: loop2.upper == 3
// expect: loop3.upper none
void within_retries(reader read, int n) {
  FETCH_MANY
  do {
    for (int i = 0; i < 3; i++) fetch(read, i);
    for (int i = 0; i < n; i++) fetch(read, i);
    n++;
  } while (nondet());
}

// run: none
// expect: loop1.upper none
void step_changed_by_callee(reader read, int n) {
  FETCH_MANY
  step = 1;
  for (int i = 0; i < n; i += step) reverse_step(read);
}

// run: none
// expect: loop1.upper none
// expect: obstacle wrap
void narrow_counter(reader read, int n) {
  FETCH_MANY
  for (unsigned char i = 0; i < n; i++) fetch(read, i);
}

static void fetch_if(int wanted, reader read) {
  if (wanted) read(0);
}

// run: n=-2..6
// setup: reader read = read_nothing;
// expect: worst == 2*max(0, n)
void avoids_unknown_code(reader read, int n) {
  for (int i = 0; i < n; i++) fetch_if(0, read);
}

static unsigned record_size(unsigned header) { return 4 + (header * 2654435761U >> 27); }

// run: left=0..70
// expect: loop1.upper <= left/3 + 1
void same_call_twice(unsigned left) {
  for (unsigned header = 0; left >= record_size(header); header = nondet()) left -= record_size(header);
}

// run: none
// expect: loop1.upper none
void other_argument_in_second_call(unsigned left, unsigned header) {
  while (left >= record_size(header++)) left -= record_size(header);
}

static unsigned next_size(unsigned header) { return header % 2 + 1 + (nondet() != 0); }

// run: none
// expect: loop1.upper none
void other_result_in_second_call(unsigned left) {
  while (left >= next_size(0)) left -= next_size(0);
}

// The early exit and the helper are not to blame.
// run: none
// expect: obstacle blocks[i]
void names_the_limit(const int* blocks, int end) {
  for (int i = 0; is_below(i, end); i++) {
    if (nondet()) return;
    end = blocks[i];
  }
}

// run: size=0..9
// setup: reader read = read_nothing;
// expect: loop1.upper none
// expect: loop1.upper <= (size + 3)/4 when size <= 4294967292
// expect: obstacle wrap
void in_steps_that_may_wrap(reader read, unsigned size) {
  for (unsigned done = 0; done < size; done += 4) read(0);
}

// run: at=0..4 size=0..6
// setup: reader read = read_nothing;
// expect: loop1.upper == max(0, size - at)
void by_a_sum_that_cannot_wrap(reader read, unsigned long at, unsigned long size) {
  for (unsigned long i = 0; at + i < size; i++) read(0);
}

// run: size=250..255 step=1,2,7
// setup: reader read = read_nothing;
// expect: loop1.upper none
void in_steps_that_do_wrap(reader read, unsigned char size, unsigned char step) {
  for (unsigned char done = 0; done < size; done += step) read(0);
}

// run: size=0..6
// choices: 0,255
// setup: reader read = read_nothing;
// expect: loop1.upper none
void set_back_by_a_value_that_is_no_input(reader read, unsigned char size) {
  for (unsigned char done = 0; done < size; done += 2) done += (unsigned char)(read(0) + nondet()) * 2;
}
