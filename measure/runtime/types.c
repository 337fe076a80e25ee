__extension__ typedef long long tickbound_word;
__extension__ typedef unsigned long long tickbound_bits;
typedef __typeof__(sizeof 0) tickbound_size;

/* Memory orders, as GCC and Clang number them. */
enum { tickbound_relaxed = 0, tickbound_acquire = 2, tickbound_release = 3 };
