/* The records file, in words of 64 bits: a header, the heads of hash chains, counters for each function of
   the report, and then records. A file of zeros is empty. The runtime and the reader share this text. */
enum {
  tickbound_file_words = 1 << 25,
  tickbound_file_stamp = 0,
  tickbound_file_used = 1,
  tickbound_file_chains = 2,
  tickbound_chain_count = 1 << 18,
  tickbound_file_counters = tickbound_file_chains + tickbound_chain_count
};

enum { tickbound_counter_calls, tickbound_counter_records, tickbound_counter_words };

/* A record sums up the calls of one function with one input. The inputs follow these words, then the
   unknowns, and then the most and the fewest executions of each loop. An extreme starts at the far end of a
   word's range. */
enum {
  tickbound_record_next,
  tickbound_record_function,
  /* A bit for each input that was read. */
  tickbound_record_known,
  tickbound_record_calls,
  tickbound_record_highest_peak,
  tickbound_record_lowest_peak,
  tickbound_record_highest_final,
  tickbound_record_lowest_final,
  tickbound_record_inputs
};

/* The bit after those of the inputs is set in calls that the report's `main` led to. */
enum { tickbound_most_inputs = 62, tickbound_in_context_bit = tickbound_most_inputs };
