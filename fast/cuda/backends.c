// Hands each call to the variant that was compiled for the precision.
#include "fast/backends.h"

#include <stdlib.h>

extern const kc_backend kc_cuda_device_32, kc_cuda_device_64;
extern const kc_backend kc_cuda_host_plain_32, kc_cuda_host_plain_64;
extern const kc_backend kc_cuda_host_fma_32, kc_cuda_host_fma_64;

struct kc_engine {
    const kc_backend *variant;
    kc_engine *inner;
};

static const kc_backend *host_variant(const kc_backend_options *options) {
    const bool single = options->precision == KC_F32;
#ifdef KC_HAVE_CUDA_HOST_FMA
    if (options->isa != KC_ISA_GENERIC && __builtin_cpu_supports("fma")) {
        return single ? &kc_cuda_host_fma_32 : &kc_cuda_host_fma_64;
    }
#endif
    return single ? &kc_cuda_host_plain_32 : &kc_cuda_host_plain_64;
}

static kc_status create(const kc_backend *variant, const kc_problem *problem,
                        const kc_backend_options *options, kc_engine **engine, kc_error *error) {
    *engine = malloc(sizeof **engine);
    if (!*engine) {
        return KC_FAIL(error, KC_ENVIRONMENT, "no memory for the CUDA backend");
    }
    (*engine)->variant = variant;
    const kc_status status = variant->create(problem, options, &(*engine)->inner, error);
    if (status != KC_OK) {
        free(*engine);
        *engine = NULL;
    }
    return status;
}

static void destroy(kc_engine *engine) {
    if (engine) {
        engine->variant->destroy(engine->inner);
        free(engine);
    }
}

static kc_status read_plane(kc_engine *engine, int z, double *deviations, kc_error *error) {
    return engine->variant->read_plane(engine->inner, z, deviations, error);
}

static kc_status write_plane(kc_engine *engine, int z, const double *deviations, kc_error *error) {
    return engine->variant->write_plane(engine->inner, z, deviations, error);
}

static kc_status read_outlets(kc_engine *engine, double (*state)[4], kc_error *error) {
    return engine->variant->read_outlets(engine->inner, state, error);
}

static kc_status commit(kc_engine *engine, const double (*outlet_state)[4], kc_error *error) {
    return engine->variant->commit(engine->inner, outlet_state, error);
}

static kc_status update_velocities(kc_engine *engine, kc_error *error) {
    return engine->variant->update_velocities(engine->inner, error);
}

static kc_status advance(kc_engine *engine, int64_t steps, kc_error *error) {
    return engine->variant->advance(engine->inner, steps, error);
}

static kc_status read_link_momentum(kc_engine *engine, double *momentum, kc_error *error) {
    return engine->variant->read_link_momentum(engine->inner, momentum, error);
}

static kc_status measure(kc_engine *engine, kc_plane_sums *sums, kc_error *error) {
    return engine->variant->measure(engine->inner, sums, error);
}

static kc_status read_fields(kc_engine *engine, int z, int planes, int field_count, double *fields,
                             kc_error *error) {
    return engine->variant->read_fields(engine->inner, z, planes, field_count, fields, error);
}

#define ENGINE_CALLS                                                                               \
    .destroy = destroy, .read_plane = read_plane, .write_plane = write_plane,                      \
    .read_outlets = read_outlets, .commit = commit, .update_velocities = update_velocities,        \
    .advance = advance, .read_link_momentum = read_link_momentum, .measure = measure,              \
    .read_fields = read_fields

static kc_status host_probe(const kc_backend_options *options, char *hardware, size_t hardware_size,
                            kc_error *error) {
    return host_variant(options)->probe(options, hardware, hardware_size, error);
}

static kc_memory_need host_memory_need(const kc_problem *problem,
                                       const kc_backend_options *options) {
    const kc_memory_need need = host_variant(options)->memory_need(problem, options);
    return (kc_memory_need){.host_bytes = need.host_bytes + need.device_bytes};
}

static kc_status host_collide(const kc_backend_options *options, const kc_closure *closure,
                              const kc_node_input *nodes, size_t count, double (*post)[KC_Q],
                              kc_error *error) {
    return host_variant(options)->collide(options, closure, nodes, count, post, error);
}

static kc_status host_create(const kc_problem *problem, const kc_backend_options *options,
                             kc_engine **engine, kc_error *error) {
    return create(host_variant(options), problem, options, engine, error);
}

const kc_backend kc_cuda_host_backend = {.name = "cuda-host",
                                         .probe = host_probe,
                                         .memory_need = host_memory_need,
                                         .collide = host_collide,
                                         .create = host_create,
                                         ENGINE_CALLS};

// NULL in a build without nvcc.
static const kc_backend *device_variant(const kc_backend_options *options) {
#ifdef KC_HAVE_CUDA_DEVICE
    return options->precision == KC_F32 ? &kc_cuda_device_32 : &kc_cuda_device_64;
#else
    (void)options;
    return NULL;
#endif
}

static kc_status not_built(kc_error *error) {
    return KC_FAIL(error, KC_ENVIRONMENT,
                   "no CUDA device can be used: this build was made without nvcc");
}

static kc_status device_probe(const kc_backend_options *options, char *hardware,
                              size_t hardware_size, kc_error *error) {
    const kc_backend *variant = device_variant(options);
    return variant ? variant->probe(options, hardware, hardware_size, error) : not_built(error);
}

// The stand-in works it out with the same code.
static kc_memory_need device_memory_need(const kc_problem *problem,
                                         const kc_backend_options *options) {
    return host_variant(options)->memory_need(problem, options);
}

static kc_status device_collide(const kc_backend_options *options, const kc_closure *closure,
                                const kc_node_input *nodes, size_t count, double (*post)[KC_Q],
                                kc_error *error) {
    const kc_backend *variant = device_variant(options);
    return variant ? variant->collide(options, closure, nodes, count, post, error)
                   : not_built(error);
}

static kc_status device_create(const kc_problem *problem, const kc_backend_options *options,
                               kc_engine **engine, kc_error *error) {
    const kc_backend *variant = device_variant(options);
    *engine = NULL;
    return variant ? create(variant, problem, options, engine, error) : not_built(error);
}

static kc_status device_bandwidth(const kc_backend_options *options, double *bytes_per_second,
                                  kc_error *error) {
    const kc_backend *variant = device_variant(options);
    return variant ? variant->bandwidth(options, bytes_per_second, error) : not_built(error);
}

const kc_backend kc_cuda_backend = {.name = "cuda",
                                    .probe = device_probe,
                                    .memory_need = device_memory_need,
                                    .collide = device_collide,
                                    .create = device_create,
                                    .bandwidth = device_bandwidth,
                                    ENGINE_CALLS};
