/* The sizes of linked structures that a report's inputs name. It follows the program under test. */
#pragma once

#define NATIVE_AT(p, link) __builtin_offsetof(__typeof__(*(p)), link)
#define NATIVE_LINKS(p, first, ...) NATIVE_AT(p, first), __VA_OPT__(NATIVE_SECOND(p, __VA_ARGS__), ) - 1
#define NATIVE_SECOND(p, second, ...) NATIVE_AT(p, second) __VA_OPT__(, NATIVE_AT(p, __VA_ARGS__))

#define nodes(p, ...) native_linked_size(p, (long[]){NATIVE_LINKS(p, __VA_ARGS__)}, 0)
#define height(p, ...) native_linked_size(p, (long[]){NATIVE_LINKS(p, __VA_ARGS__)}, 1)
#define ring(p, link) native_ring(p, NATIVE_AT(p, link))
/* Only of an array whose type gives its length. */
#define longest(table, link)                                                                                 \
  native_longest((const void* const*)(table), sizeof(table) / sizeof *(table), NATIVE_AT(*(table), link))
