// Cooperative threads with stacks of their own. Not thread-safe.
#ifndef KC_FAST_CUDA_HOST_FIBRE_H
#define KC_FAST_CUDA_HOST_FIBRE_H

typedef struct kc_fibre kc_fibre;

// A fibre that enters `body`, which must not return, when it is first switched to. It lives as
// long as the process. NULL if memory ran out.
kc_fibre *kc_fibre_create(void (*body)(void));

// Stands for the ordinary thread that switches into the fibres.
kc_fibre *kc_fibre_caller(void);

void kc_fibre_switch(kc_fibre *from, kc_fibre *to);

#endif
