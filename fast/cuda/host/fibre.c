#include "fast/cuda/host/fibre.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>

#include "fast/cuda/host/sanitizer.h"

enum {
    STACK_BYTES = 256 * 1024,
    // Stacks that all began at the same place in a page would share a few cache sets.
    STAGGER_BYTES = 17 * 64,
    STAGGER_PERIOD = 64
};

// swapcontext makes a system call for the signal mask, which costs more than a collision.
#if defined(__x86_64__) && defined(__ELF__) && !defined(KC_PORTABLE_FIBRES)

typedef struct {
    void *stack_pointer;
} context;

void kc_fibre_swap(context *from, const context *to) __attribute__((visibility("hidden")));

__asm__(".pushsection .text\n"
        ".globl kc_fibre_swap\n"
        ".hidden kc_fibre_swap\n"
        ".type kc_fibre_swap, @function\n"
        "kc_fibre_swap:\n"
        "push %rbp; push %rbx; push %r12; push %r13; push %r14; push %r15\n"
        "mov %rsp, (%rdi)\n"
        "mov (%rsi), %rsp\n"
        "pop %r15; pop %r14; pop %r13; pop %r12; pop %rbx; pop %rbp\n"
        "ret\n"
        ".size kc_fibre_swap, . - kc_fibre_swap\n"
        ".popsection");

static bool prepare(context *fresh, char *stack, size_t bytes, void (*entry)(void)) {
    // Six registers, the address that `ret` takes, and the null return address of `entry`.
    uintptr_t *frame = (uintptr_t *)(stack + bytes) - 8;
    frame[6] = (uintptr_t)entry;
    fresh->stack_pointer = frame;
    return true;
}

#else

#include <ucontext.h>

typedef ucontext_t context;

static void kc_fibre_swap(context *from, const context *to) {
    swapcontext(from, to);
}

static bool prepare(context *fresh, char *stack, size_t bytes, void (*entry)(void)) {
    if (getcontext(fresh) != 0) {
        return false;
    }
    fresh->uc_stack.ss_sp = stack;
    fresh->uc_stack.ss_size = bytes;
    makecontext(fresh, entry, 0);
    return true;
}

#endif

struct kc_fibre {
    context saved;
    void (*body)(void);
    const void *stack;
    size_t stack_bytes;
    void *fake_stack; // AddressSanitizer's
};

static kc_fibre *leaving, *arriving;

static void announce_departure(void) {
#ifdef KC_HOST_ASAN
    __sanitizer_start_switch_fiber(&leaving->fake_stack, arriving->stack, arriving->stack_bytes);
#endif
}

// This is also how the bounds of the caller's stack become known.
static void announce_arrival(void) {
#ifdef KC_HOST_ASAN
    __sanitizer_finish_switch_fiber(arriving->fake_stack, &leaving->stack, &leaving->stack_bytes);
#endif
}

static void start(void) {
    announce_arrival();
    arriving->body();
}

kc_fibre *kc_fibre_create(void (*body)(void)) {
    static size_t created;
    const size_t guard = (size_t)sysconf(_SC_PAGESIZE);
    const size_t stack_bytes = STACK_BYTES + created++ % STAGGER_PERIOD * STAGGER_BYTES;
    const size_t bytes = guard + stack_bytes + sizeof(kc_fibre);
    char *memory = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED) {
        return NULL;
    }
    char *stack = memory + guard;
    kc_fibre *fibre = (kc_fibre *)(stack + stack_bytes);
    *fibre = (kc_fibre){.body = body, .stack = stack, .stack_bytes = stack_bytes};
    if (mprotect(memory, guard, PROT_NONE) != 0 ||
        !prepare(&fibre->saved, stack, stack_bytes, start)) {
        munmap(memory, bytes);
        return NULL;
    }
    return fibre;
}

kc_fibre *kc_fibre_caller(void) {
    static kc_fibre caller;
    return &caller;
}

void kc_fibre_switch(kc_fibre *from, kc_fibre *to) {
    if (from == to) {
        return;
    }
    leaving = from;
    arriving = to;
    announce_departure();
    kc_fibre_swap(&from->saved, &to->saved);
    announce_arrival();
}
