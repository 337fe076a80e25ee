/* Stands in for the allocators under the metric `heap`. */

extern void* tickbound_real_malloc(tickbound_size) __asm__("malloc");
extern void* tickbound_real_calloc(tickbound_size, tickbound_size) __asm__("calloc");
extern void* tickbound_real_realloc(void*, tickbound_size) __asm__("realloc");
extern void* tickbound_real_reallocarray(void*, tickbound_size, tickbound_size) __asm__("reallocarray");
extern void* tickbound_real_aligned_alloc(tickbound_size, tickbound_size) __asm__("aligned_alloc");
extern void* tickbound_real_memalign(tickbound_size, tickbound_size) __asm__("memalign");
extern void* tickbound_real_valloc(tickbound_size) __asm__("valloc");
extern int tickbound_real_posix_memalign(void**, tickbound_size, tickbound_size) __asm__("posix_memalign");
extern char* tickbound_real_strdup(const char*) __asm__("strdup");
extern char* tickbound_real_strndup(const char*, tickbound_size) __asm__("strndup");
extern void tickbound_real_free(void*) __asm__("free");

struct tickbound_block {
  tickbound_size address, bytes;
};

TICKBOUND_SHARED struct tickbound_block* tickbound_blocks;

/* An address keeps its place in the table, since the allocator will hand it out again. */
static tickbound_size* tickbound_size_at(tickbound_size address) {
  enum { places = 1 << 23, most_tries = 256 };
  tickbound_bits place = tickbound_mix(address);
  int tries;
  if (!tickbound_blocks)
    __sync_val_compare_and_swap(&tickbound_blocks, 0, tickbound_reserve(places * sizeof *tickbound_blocks));
  for (tries = 0; tickbound_blocks && tries < most_tries; tries++) {
    struct tickbound_block* block = &tickbound_blocks[place++ % places];
    const tickbound_size owner = __sync_val_compare_and_swap(&block->address, 0, address);
    if (owner == 0 || owner == address) return &block->bytes;
  }
  tickbound_assumed(0);
  return 0;
}

/* Returns the size that the block had. */
static tickbound_word tickbound_note_size(void* block, tickbound_size bytes) {
  tickbound_size* noted = block ? tickbound_size_at((tickbound_size)block) : 0;
  return noted ? __atomic_exchange_n(noted, bytes, tickbound_relaxed) : 0;
}

static void* tickbound_allocated(void* block, tickbound_size bytes) {
  tickbound_note_size(block, bytes);
  if (block) tickbound_tick(bytes);
  return block;
}

static char* tickbound_allocated_string(char* text) {
  tickbound_size length = 0;
  while (text && text[length]) length++;
  return tickbound_allocated(text, length + 1);
}

TICKBOUND_SHARED void* tickbound_malloc(tickbound_size bytes) {
  return tickbound_allocated(tickbound_real_malloc(bytes), bytes);
}

TICKBOUND_SHARED void* tickbound_calloc(tickbound_size count, tickbound_size bytes) {
  return tickbound_allocated(tickbound_real_calloc(count, bytes), count * bytes);
}

TICKBOUND_SHARED void* tickbound_aligned_alloc(tickbound_size alignment, tickbound_size bytes) {
  return tickbound_allocated(tickbound_real_aligned_alloc(alignment, bytes), bytes);
}

TICKBOUND_SHARED void* tickbound_memalign(tickbound_size alignment, tickbound_size bytes) {
  return tickbound_allocated(tickbound_real_memalign(alignment, bytes), bytes);
}

TICKBOUND_SHARED void* tickbound_valloc(tickbound_size bytes) {
  return tickbound_allocated(tickbound_real_valloc(bytes), bytes);
}

TICKBOUND_SHARED int tickbound_posix_memalign(void** block, tickbound_size alignment, tickbound_size bytes) {
  const int error = tickbound_real_posix_memalign(block, alignment, bytes);
  if (error == 0) tickbound_allocated(*block, bytes);
  return error;
}

TICKBOUND_SHARED char* tickbound_strdup(const char* text) {
  return tickbound_allocated_string(tickbound_real_strdup(text));
}

TICKBOUND_SHARED char* tickbound_strndup(const char* text, tickbound_size most) {
  return tickbound_allocated_string(tickbound_real_strndup(text, most));
}

TICKBOUND_SHARED void tickbound_free(void* block) {
  tickbound_tick(-tickbound_note_size(block, 0));
  tickbound_real_free(block);
}

TICKBOUND_SHARED void* tickbound_realloc(void* old, tickbound_size bytes) {
  const tickbound_word had = tickbound_note_size(old, 0);
  void* block = tickbound_real_realloc(old, bytes);
  if (!block && bytes != 0) {
    tickbound_note_size(old, had);
    return 0;
  }
  tickbound_tick(-had);
  return tickbound_allocated(block, bytes);
}

TICKBOUND_SHARED void* tickbound_reallocarray(void* old, tickbound_size count, tickbound_size bytes) {
  tickbound_size total;
  return __builtin_mul_overflow(count, bytes, &total) ? tickbound_real_reallocarray(old, count, bytes)
                                                      : tickbound_realloc(old, total);
}
