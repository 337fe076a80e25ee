/* Counts the bytes that the C library reads, under the metric `work`. */

/* With the terminator. */
TICKBOUND_SHARED tickbound_word tickbound_bytes(const char* text, tickbound_size most) {
  tickbound_size count = 0;
  while (count < most && text[count++]) {
  }
  return count;
}

/* With the first pair that differs. */
TICKBOUND_SHARED tickbound_word tickbound_compared(const void* first, const void* second, tickbound_size most,
                                                   int ends_at_zero) {
  const char *a = first, *b = second;
  tickbound_size count;
  for (count = 0; count < most; count++)
    if (a[count] != b[count] || (ends_at_zero && !a[count])) return count + 1;
  return count;
}
