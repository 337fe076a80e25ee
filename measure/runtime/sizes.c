/* Reads the sizes of linked structures. Each is -1 if a node cannot be read, or if there are so many that
   counting them at each call would stall the program. `links` are offsets in a node, and end with -1. */

enum { tickbound_most_nodes = 1 << 10 };

static __attribute__((no_sanitize_address)) int
tickbound_follow(struct tickbound_reading* reading, const volatile char** node, tickbound_word offset) {
  if (!tickbound_is_readable(reading, *node + offset, sizeof *node)) return 0;
  *node = *(const volatile char* const volatile*)(*node + offset);
  return 1;
}

/* Returns the height, and adds the nodes to `count`. */
static tickbound_word tickbound_descend(struct tickbound_reading* reading, const volatile char* node,
                                        const tickbound_word* links, tickbound_word* count) {
  const tickbound_word* link;
  tickbound_word highest = 0;
  if (!node) return 0;
  if (++*count > tickbound_most_nodes) return -1;
  for (link = links; *link >= 0; link++) {
    const volatile char* child = node;
    const tickbound_word below =
        tickbound_follow(reading, &child, *link) ? tickbound_descend(reading, child, links, count) : -1;
    if (below < 0) return -1;
    if (below > highest) highest = below;
  }
  return highest + 1;
}

TICKBOUND_SHARED tickbound_word tickbound_height(struct tickbound_reading* reading, const volatile void* root,
                                                 const tickbound_word* links) {
  tickbound_word count = 0;
  return tickbound_descend(reading, root, links, &count);
}

TICKBOUND_SHARED tickbound_word tickbound_nodes(struct tickbound_reading* reading, const volatile void* root,
                                                const tickbound_word* links) {
  tickbound_word count = 0;
  return tickbound_descend(reading, root, links, &count) < 0 ? -1 : count;
}

TICKBOUND_SHARED tickbound_word tickbound_ring(struct tickbound_reading* reading, const volatile void* start,
                                               const tickbound_word* links) {
  const volatile char* node = start;
  tickbound_word steps;
  for (steps = 1; node && steps <= tickbound_most_nodes && tickbound_follow(reading, &node, *links); steps++)
    if (node == start) return steps;
  return -1;
}

/* The most nodes in one of the structures that the pointers of a table lead to. */
TICKBOUND_SHARED tickbound_word tickbound_longest(struct tickbound_reading* reading,
                                                  const volatile void* table, tickbound_size bytes,
                                                  const tickbound_word* links) {
  tickbound_word most = 0, count = 0;
  tickbound_size offset;
  for (offset = 0; offset < bytes; offset += sizeof table) {
    const volatile char* root = table;
    const tickbound_word before = count;
    if (!tickbound_follow(reading, &root, offset) || tickbound_descend(reading, root, links, &count) < 0)
      return -1;
    if (count - before > most) most = count - before;
  }
  return most;
}
