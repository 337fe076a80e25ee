// Keeps the optimiser from dropping a buffer or folding a value.
#define USE(pointer) __asm__ volatile("" : : "r"(pointer) : "memory")
#define FILL(buffer, size) (((volatile char*)(buffer))[0] = 1, ((volatile char*)(buffer))[(size) - 1] = 1)
