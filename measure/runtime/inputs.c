/* Reads a function's inputs on entry. A pointer that the call will not follow may lead anywhere, so the
   kernel is asked first whether its page can be read. */

struct tickbound_span {
  const volatile void* start;
  tickbound_size bytes;
};

extern int tickbound_process(void) __asm__("__getpid");
extern long tickbound_copy_from(int, const struct tickbound_span*, unsigned long,
                                const struct tickbound_span*, unsigned long,
                                unsigned long) __asm__("process_vm_readv");

enum { tickbound_page_bytes = 4096 };

struct tickbound_reading {
  int follows_pointers;
  tickbound_size readable_page;
  tickbound_word known;
};

/* Asking is slow, so a function that is called very often has its memory read in ever fewer of its calls. */
TICKBOUND_SHARED void tickbound_start_reading(struct tickbound_reading* reading,
                                              const struct tickbound_shape* shape) {
  enum { always_read = 1 << 15 };
  tickbound_word* file = tickbound_file_for(shape);
  const tickbound_bits calls = file ? tickbound_counters(file, shape->function)[tickbound_counter_calls] : 0;
  reading->follows_pointers = file && tickbound_mix(calls) % ((calls / always_read) + 1) == 0;
  reading->readable_page = 0;
  reading->known = 0;
}

TICKBOUND_SHARED int tickbound_is_readable(struct tickbound_reading* reading, const volatile void* start,
                                           tickbound_size bytes) {
  tickbound_size page = (tickbound_size)start / tickbound_page_bytes;
  const tickbound_size last = ((tickbound_size)start + bytes - 1) / tickbound_page_bytes;
  if (!reading->follows_pointers || page == 0 || last < page) return 0;
  for (; page <= last; page++) {
    char byte;
    struct tickbound_span to, from;
    int saved, is_copied;
    if (page == reading->readable_page) continue;
    to.start = &byte;
    from.start = (void*)(page * tickbound_page_bytes);
    to.bytes = from.bytes = 1;
    saved = *tickbound_errno();
    is_copied = tickbound_copy_from(tickbound_process(), &to, 1, &from, 1, 0) == 1;
    *tickbound_errno() = saved;
    if (!is_copied) return 0;
    reading->readable_page = page;
  }
  return 1;
}

/* -1 if the string cannot be read, or is so long that reading it at each call would stall the program. */
TICKBOUND_SHARED __attribute__((no_sanitize_address)) tickbound_word
tickbound_string_length(struct tickbound_reading* reading, const volatile void* start) {
  enum { longest = 1 << 16 };
  const volatile char* text = start;
  tickbound_word length;
  for (length = 0; length <= longest; length++) {
    const int starts_page = length == 0 || (tickbound_size)(text + length) % tickbound_page_bytes == 0;
    if (starts_page && !tickbound_is_readable(reading, text + length, 1)) break;
    if (text[length] == 0) return length;
  }
  return -1;
}
