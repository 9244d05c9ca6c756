#include "verify/audit/judge.h"

#include <math.h>

#include "reference/hermite.h"
#include "verify/ulp.h"

typedef struct {
    double both[KC_Q]; // Σ theirs × ours, over the samples
    double ours[KC_Q]; // Σ ours²
    size_t count;
} mode_products;

static void judge_modes(const kc_collision *c, const double post[KC_Q],
                        const double allowance[KC_Q], double unit, kc_verdict *verdict,
                        mode_products *products) {
    for (int k = 0; k < KC_Q; k++) {
        const double *h = kc_hermite_modes()[k].h;
        double error = 0;
        double ours = 0;
        double allowed = 0;
        double scale = 0;
        for (int i = 0; i < KC_Q; i++) {
            error += (post[i] - c->post[i]) * h[i];
            ours += (c->post[i] - c->f_eq[i]) * h[i];
            allowed += allowance[i] * fabs(h[i]);
            scale += kc_weight(i) * fabs(h[i]);
        }
        kc_mode_error *mode = &verdict->modes[k];
        mode->error = fmax(mode->error, fabs(error));
        mode->ulp = fmax(mode->ulp, kc_ulp_distance(error, 0, allowed, unit * scale));
        products->both[k] += (ours + error) * ours;
        products->ours[k] += ours * ours;
    }
    products->count++;
}

static void judge_sample(const kc_claim *claim, const kc_samples *samples, size_t index,
                         kc_verdict *verdict, mode_products *products) {
    const double *post = samples->items[index].post;
    kc_collision c;
    kc_model_collide(&claim->model, &samples->items[index].input, &c);
    double allowance[KC_Q];
    kc_ulp_allowance(&c, claim->precision, allowance);
    const double unit = kc_epsilon(claim->precision) * c.density;

    double worst = 0;
    for (int i = 0; i < KC_Q; i++) {
        const double ulp = kc_ulp_distance(post[i], c.post[i], allowance[i], unit * kc_weight(i));
        worst = fmax(worst, ulp);
        verdict->population_ulp[i] = fmax(verdict->population_ulp[i], ulp);
        if (ulp > verdict->ulp) {
            verdict->ulp = ulp;
            verdict->worst_sample = index;
            verdict->worst_population = i;
            verdict->expected = c.post[i];
        }
    }
    verdict->failures += worst > claim->budget;
    verdict->clipped += c.clipped;
    verdict->clipped_failures += c.clipped && worst > claim->budget;
    if (isfinite(worst)) {
        judge_modes(&c, post, allowance, unit, verdict, products);
    } else {
        verdict->not_finite++;
    }
}

kc_verdict kc_audit_judge(const kc_claim *claim, const kc_samples *samples) {
    kc_verdict verdict = {.ulp = -1};
    mode_products products = {.count = 0};
    for (size_t index = 0; index < samples->count; index++) {
        judge_sample(claim, samples, index, &verdict, &products);
    }
    const double rounding = 1e-13;
    for (int k = 0; k < KC_Q; k++) {
        const bool present = products.ours[k] > (double)products.count * rounding * rounding;
        verdict.modes[k].ratio = present ? products.both[k] / products.ours[k] : NAN;
    }
    return verdict;
}

double kc_audit_distance(const kc_claim *claim, const kc_samples *samples) {
    double worst = 0;
    for (size_t index = 0; index < samples->count; index++) {
        kc_collision c;
        kc_model_collide(&claim->model, &samples->items[index].input, &c);
        worst = fmax(worst,
                     kc_ulp_of_collision(&c, samples->items[index].post, claim->precision, NULL));
    }
    return worst;
}
