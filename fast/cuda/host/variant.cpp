// cuda-host is the CUDA source as it stands, given to the C++ compiler.
#include "fast/cuda/variant.cu"
