// Runs a kernel library for a Python on another platform, which gives it orders through pipes.
// An order is three 64-bit numbers: what to do, an address, and a size or a value.

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <string>

#if defined(_WIN32)
#include <fcntl.h>
#include <io.h>
#include <windows.h>
void* open_library(const char* path) {
    _setmode(0, _O_BINARY);
    _setmode(1, _O_BINARY);
    return LoadLibraryA(path);
}
void* find(void* library, const char* name) { return (void*)GetProcAddress((HMODULE)library, name); }
#else
#include <dlfcn.h>
void* open_library(const char* path) { return dlopen(path, RTLD_NOW); }
void* find(void* library, const char* name) { return dlsym(library, name); }
#endif

enum Verb : uint64_t { ALLOCATE, WRITE, READ, CALL };  // as in foreign_device.py

struct Order {
    Verb verb;
    char* address;
    uint64_t size;
};

void answer(const void* bytes, uint64_t size) {
    fwrite(bytes, 1, size, stdout);
    fflush(stdout);
}

int main(int, char** arguments) {
    void* library = open_library(arguments[1]);
    if (!library) return 1;
    for (Order order; fread(&order, sizeof order, 1, stdin) == 1;) {
        if (order.verb == ALLOCATE) {
            uint64_t aligned = ((uint64_t)calloc(order.size + 64, 1) + 63) / 64 * 64;
            answer(&aligned, sizeof aligned);
        } else if (order.verb == WRITE) {
            if (fread(order.address, 1, order.size, stdin) != order.size) return 2;
        } else if (order.verb == READ) {
            answer(order.address, order.size);
        } else {  // the function's name follows, and the address is its one argument
            std::string name(order.size, ' ');
            if (fread(name.data(), 1, order.size, stdin) != order.size) return 2;
            auto function = (uint64_t (*)(void*))find(library, name.c_str());
            if (!function) return 3;
            uint64_t result = function(order.address);
            answer(&result, sizeof result);
        }
    }
    _Exit(0);
}
