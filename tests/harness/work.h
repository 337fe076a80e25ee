/* Makes calls of the C library report the bytes that they touch, as docs/work.md defines them. */
#pragma once

#include "runtime.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NATIVE_WRAPPER __attribute__((no_instrument_function)) static inline

NATIVE_WRAPPER size_t native_size(const char* text) { return strlen(text) + 1; }

NATIVE_WRAPPER size_t native_count(size_t bytes) {
  native_touch(bytes);
  return bytes;
}

NATIVE_WRAPPER size_t native_strlen(const char* text) { return native_count(native_size(text)) - 1; }

NATIVE_WRAPPER char* native_strcpy(char* to, const char* from) {
  native_touch(native_size(from));
  return strcpy(to, from);
}

NATIVE_WRAPPER char* native_strcat(char* to, const char* from) {
  native_touch(native_size(to) + native_size(from));
  return strcat(to, from);
}

NATIVE_WRAPPER int native_strcmp(const char* first, const char* second) {
  size_t same = 0;
  while (first[same] && first[same] == second[same]) ++same;
  native_touch(same + 1);
  return strcmp(first, second);
}

NATIVE_WRAPPER char* native_strchr(const char* text, int wanted) {
  char* found = strchr(text, wanted);
  native_touch(found ? (size_t)(found - text) + 1 : native_size(text));
  return found;
}

NATIVE_WRAPPER char* native_strstr(const char* text, const char* wanted) {
  char* found = strstr(text, wanted);
  native_touch((found ? (size_t)(found - text) + 1 : native_size(text)) + native_size(wanted));
  return found;
}

NATIVE_WRAPPER void* native_memchr(const void* bytes, int wanted, size_t size) {
  char* found = memchr(bytes, wanted, size);
  native_touch((found ? (size_t)(found - (const char*)bytes) : size) + 1);
  return found;
}

NATIVE_WRAPPER size_t native_strspn(const char* text, const char* set) {
  native_touch(strspn(text, set) + 1 + native_size(set));
  return strspn(text, set);
}

NATIVE_WRAPPER long native_strtol(const char* text, char** end, int base) {
  char* stop = NULL;
  (void)strtol(text, &stop, base);
  native_touch((stop == text ? strspn(text, " ") : (size_t)(stop - text)) + 1);
  return strtol(text, end, base);
}

NATIVE_WRAPPER int native_snprintf(char* to, size_t size, const char* format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const int length = vsnprintf(to, size, format, arguments);
  va_end(arguments);
  native_touch(length + 1);
  return length;
}

#define memcpy(to, from, size) memcpy(to, from, native_count(size))
#define memmove(to, from, size) memmove(to, from, native_count(size))
#define memset(to, byte, size) memset(to, byte, native_count(size))
#define sscanf(text, format, ...)                                                                            \
  (native_touch(native_size(text) + sizeof format), sscanf(text, format, __VA_ARGS__))
#define strlen native_strlen
#define strcpy native_strcpy
#define strcat native_strcat
#define strcmp native_strcmp
#define strchr native_strchr
#define strstr native_strstr
#define memchr native_memchr
#define strspn native_strspn
#define strtol native_strtol
#define snprintf native_snprintf
