/* Keeps the records in a file that all processes and threads map, so that a crash loses nothing.

   The runtime goes in front of each preprocessed file, and the linker keeps one copy. So it has no
   directives, is C89 with GNU extensions, and calls the C library under names of its own. */

extern int tickbound_open(const char*, int, ...) __asm__("open64");
extern int tickbound_close(int) __asm__("__close");
extern int tickbound_resize(int, tickbound_word) __asm__("ftruncate64");
extern void* tickbound_mmap(void*, tickbound_size, int, int, int, tickbound_word) __asm__("mmap64");
extern int tickbound_print(int, const char*, ...) __asm__("dprintf");
extern int* tickbound_errno(void) __asm__("__errno_location");

/* What the instrumenter knows of a function. */
struct tickbound_shape {
  tickbound_word stamp;
  /* Its index in the report, or -1. */
  int function;
  /* The inputs end with the unknowns of its open bound. */
  int inputs, unknowns, loops, labels;
  /* How many calls it may have counted whose arguments are still being evaluated. */
  int slack;
  int is_awaited, starts_context;
  /* Whether it calls the program, and so may be in a cycle; whether an unknown in it cannot be measured. */
  int may_recur, is_blind;
  /* Indices of the report's unknowns: each that its open bound names, or -1 for activations; for each loop,
     the one for its turns, or -1; and then up to a -1, those for the cost of one call of it. */
  const int* indices;
};

static const tickbound_word tickbound_word_max = (tickbound_word)(~(tickbound_bits)0 >> 1);

/* Zeroed memory of this process, or null. */
static void* tickbound_reserve(tickbound_size bytes) {
  enum { read_write = 3, private_anonymous_unreserved = 0x4022 };
  int saved = *tickbound_errno();
  void* memory = tickbound_mmap(0, bytes, read_write, private_anonymous_unreserved, -1, 0);
  *tickbound_errno() = saved;
  return memory == (void*)-1 ? 0 : memory;
}

static tickbound_word* tickbound_map_file(void) {
  enum { read_write = 3, shared = 1, create_read_write = 0102 };
  const tickbound_size bytes = tickbound_file_words * sizeof(tickbound_word);
  tickbound_word* file = (tickbound_word*)-1;
  tickbound_word stamp = 0;
  int descriptor = tickbound_open(tickbound_records_path, create_read_write, 0666);
  if (descriptor >= 0 && tickbound_resize(descriptor, bytes) == 0)
    file = tickbound_mmap(0, bytes, read_write, shared, descriptor, 0);
  if (file == (tickbound_word*)-1)
    tickbound_print(2, "tickbound: warning: nothing is recorded: %s: %m\n", tickbound_records_path);
  if (descriptor >= 0) tickbound_close(descriptor);
  if (file == (tickbound_word*)-1) return 0;
  stamp = __sync_val_compare_and_swap(&file[tickbound_file_stamp], 0, tickbound_stamp);
  if (stamp == 0 || stamp == tickbound_stamp) return file;
  tickbound_print(2, "tickbound: warning: nothing is recorded: %s is of another report; build again\n",
                  tickbound_records_path);
  return 0;
}

TICKBOUND_SHARED tickbound_word* tickbound_mapped_file;
TICKBOUND_SHARED int tickbound_has_tried_file;

/* Null if the function has no records. */
static tickbound_word* tickbound_file_for(const struct tickbound_shape* shape) {
  if (shape->function < 0 || shape->stamp != tickbound_stamp) return 0;
  if (!__atomic_load_n(&tickbound_has_tried_file, tickbound_acquire)) {
    int saved = *tickbound_errno();
    __sync_val_compare_and_swap(&tickbound_mapped_file, 0, tickbound_map_file());
    __atomic_store_n(&tickbound_has_tried_file, 1, tickbound_release);
    *tickbound_errno() = saved;
  }
  return tickbound_mapped_file;
}

static tickbound_word* tickbound_counters(tickbound_word* file, int function) {
  return file + tickbound_file_counters + (tickbound_counter_words * function);
}

static tickbound_bits tickbound_mix(tickbound_bits value) {
  value *= (tickbound_bits)0x9E3779B9 << 32 | 0x7F4A7C15;
  return value ^ value >> 32;
}

static void tickbound_raise(tickbound_word* extreme, tickbound_word value) {
  tickbound_word old;
  while ((old = __atomic_load_n(extreme, tickbound_relaxed)) < value)
    __sync_val_compare_and_swap(extreme, old, value);
}

static void tickbound_lower(tickbound_word* extreme, tickbound_word value) {
  tickbound_word old;
  while ((old = __atomic_load_n(extreme, tickbound_relaxed)) > value)
    __sync_val_compare_and_swap(extreme, old, value);
}

static tickbound_word* tickbound_new_record(tickbound_word* file, const struct tickbound_shape* shape) {
  const int words = tickbound_record_inputs + shape->inputs + (2 * shape->loops);
  const tickbound_word start = tickbound_counters(file, tickbound_function_count) - file +
                               __sync_fetch_and_add(&file[tickbound_file_used], words);
  tickbound_word* record;
  int index;
  if (start + words > tickbound_file_words) return 0;
  record = file + start;
  record[tickbound_record_function] = shape->function;
  record[tickbound_record_highest_peak] = record[tickbound_record_highest_final] = -tickbound_word_max;
  record[tickbound_record_lowest_peak] = record[tickbound_record_lowest_final] = tickbound_word_max;
  for (index = tickbound_record_inputs + shape->inputs; index < words; index += 2) {
    record[index] = -tickbound_word_max;
    record[index + 1] = tickbound_word_max;
  }
  return record;
}

/* Finds or adds the record; null if there is no room. Two threads may each add one, which does no harm. */
static tickbound_word* tickbound_record_for(tickbound_word* file, const struct tickbound_shape* shape,
                                            tickbound_word known, const tickbound_word* inputs) {
  enum { most_records = 1 << 14 };
  tickbound_word* records = tickbound_counters(file, shape->function) + tickbound_counter_records;
  const tickbound_word context = known & (tickbound_word)1 << tickbound_in_context_bit;
  const int count = known == context ? 0 : shape->inputs;
  tickbound_bits hash = tickbound_mix(tickbound_mix(shape->function) + known);
  tickbound_word *chain, *record, at;
  int index;
  for (index = 0; index < count; index++) hash = tickbound_mix(hash + inputs[index]);
  chain = file + tickbound_file_chains + (hash % tickbound_chain_count);
  for (at = __atomic_load_n(chain, tickbound_acquire); at != 0; at = record[tickbound_record_next]) {
    record = file + at;
    if (record[tickbound_record_function] != shape->function || record[tickbound_record_known] != known)
      continue;
    for (index = 0; index < count && record[tickbound_record_inputs + index] == inputs[index]; index++) {
    }
    if (index == count) return record;
  }
  /* Further calls share a record without inputs, which constant bounds can still be held against. */
  if (count > 0 && *records >= most_records) return tickbound_record_for(file, shape, context, inputs);
  record = tickbound_new_record(file, shape);
  if (!record) return 0;
  __sync_fetch_and_add(records, 1);
  record[tickbound_record_known] = known;
  for (index = 0; index < count; index++) record[tickbound_record_inputs + index] = inputs[index];
  do record[tickbound_record_next] = __atomic_load_n(chain, tickbound_relaxed);
  while (!__sync_bool_compare_and_swap(chain, record[tickbound_record_next], record - file));
  return record;
}
