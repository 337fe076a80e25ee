// What compilers expect of any environment. It is linked without being analysed, as a library is.
#include <stddef.h>

__attribute__((used)) void* memcpy(void* to, const void* from, size_t count) {
  for (size_t i = 0; i < count; i++) ((volatile char*)to)[i] = ((const char*)from)[i];
  return to;
}

__attribute__((used)) void* memset(void* to, int value, size_t count) {
  for (size_t i = 0; i < count; i++) ((volatile char*)to)[i] = (char)value;
  return to;
}
