// The control solvers. `react` is model.reaction; its constants come from the host.
struct Constants {
    float growth, competition, lethality, production_cost, protection_cost;
    float motility, effector_diffusion, tiny;
};
struct Design { float production, degradation, permeability, protection; };

#define FOR_EACH(index, count) \
    for (i64 index = (i64)blockIdx.x * blockDim.x + threadIdx.x; index < (count); \
         index += (i64)blockDim.x * gridDim.x)

__device__ void react(const Constants* c, const float* x, float induction, Design d, float payoff,
                      float* rate) {
    float u = x[0], b = x[1], dose = d.permeability * x[2], effort = d.production * induction;
    float death = c->lethality * dose / (1.0f + dose), crowding = c->growth * c->competition;
    float burden = c->production_cost * effort + c->protection_cost * d.protection * d.protection;
    rate[0] = u * (c->growth - c->growth * u + (payoff - crowding) * b - death);
    rate[1] = b * (c->growth - burden - c->growth * b - (payoff + crowding) * u
                   - (1.0f - d.protection) * death);
    rate[2] = effort * b - d.degradation * x[2];
}

__device__ Design design_of(const float* designs, i64 count, i64 k) {
    Design d = {designs[k], designs[count + k], designs[2 * count + k], designs[3 * count + k]};
    return d;
}

__device__ float diffusivity(const Constants* c, Design d, int field) {
    return field < 2 ? c->motility : c->effector_diffusion * d.permeability;
}

// One thread a design. Buffers are (field, cell, design), so that neighbouring threads coalesce.
extern "C" __global__ void solve_boxes(const Constants* c, const float* designs, const i64* rows,
                                       const float* table, const float* start, float* first,
                                       float* second, double* means, i64 count, i64 cells,
                                       i64 steps, float payoff, float dt, float scale) {
    i64 size = cells * cells * cells;
    FOR_EACH(k, count) {
        Design d = design_of(designs, count, k);
        float *before = first + k, *after = second + k;
        for (i64 n = 0; n < 3 * size; n++) before[n * count] = start[n];
        for (i64 step = 0; step < steps; step++) {
            float total = 0, induction = table[rows[k] * steps + step];
            for (int cell = 0; cell < size; cell++) {
                float x[3], rate[3];
                for (int f = 0; f < 3; f++) x[f] = before[(f * size + cell) * count];
                react(c, x, induction, d, payoff, rate);
                for (int f = 0; f < 3; f++) {
                    i64 at = (f * size + cell) * count;
                    float bend = 0;
                    for (int stride = 1; stride < size; stride *= cells) {
                        int place = cell / stride % (int)cells;
                        if (place > 0) bend += before[at - stride * count] - x[f];
                        if (place < cells - 1) bend += before[at + stride * count] - x[f];
                    }
                    float change = rate[f] + diffusivity(c, d, f) * scale * bend;
                    after[at] = fmaxf(x[f] + dt * change, c->tiny);
                    if (f == 2) total += after[at];
                }
            }
            means[2 * count + k] += (double)total / (steps * size);
            float* swap = before; before = after; after = swap;
        }
        for (i64 n = 0; n < 2 * size; n++) means[n / size * count + k] += (double)before[n * count] / size;
    }
}

// One thread a trajectory. Sixteen trajectories share each 64 random bits, as on the CPU.
extern "C" __global__ void solve_moments(const Constants* c, const float* designs,
                                         const float* induction, const float* start, float* means,
                                         i64 count, i64 steps, float payoff, float dt, float kick,
                                         float exchange, u64 key) {
    FOR_EACH(k, count) {
        Design d = design_of(designs, count, k);
        float x[6], rate[6], exposure = 0;
        for (int n = 0; n < 6; n++) x[n] = start[n];
        for (i64 step = 0; step < steps; step++) {
            u64 bits = random_bits(key, step, k / 16) >> (k % 16);
            react(c, x, induction[step], d, payoff, rate);
            react(c, x + 3, induction[step], d, payoff, rate + 3);
            for (int f = 0; f < 3; f++) {
                float noise = f == 2 ? 0.0f : (bits >> (16 * f) & 1) ? kick : -kick;
                float flux = exchange * diffusivity(c, d, f) * (x[3 + f] - x[f]);
                x[f] = fmaxf(x[f] + dt * (rate[f] + flux) + noise * x[f], c->tiny);
                x[3 + f] = fmaxf(x[3 + f] + dt * (rate[3 + f] - flux) + noise * x[3 + f], c->tiny);
            }
            exposure += x[2] + x[5];
        }
        for (int f = 0; f < 2; f++) means[f * count + k] = 0.5f * (x[f] + x[3 + f]);
        means[2 * count + k] = 0.5f * exposure / steps;
    }
}

// One thread a pair of angular modes: sphere._relax along its radial line.
extern "C" __global__ void relax_modes(float* modes, const float* radial, const float* decay,
                                       float* pivots, float* solved, i64 cells, float spread) {
    const float gamma = 0.29289321881f;
    const float *inner = radial, *outer = radial + cells, *angular = radial + 2 * cells;
    FOR_EACH(mode, cells * cells) {
        i64 line = mode / cells * cells * cells + mode % cells;
        float *x = modes + line, *pivot = pivots + line, *y = solved + line;
        for (i64 r = 0; r < cells; r++) {
            float link = r ? spread * inner[r] * spread * outer[r - 1] * pivot[(r - 1) * cells] : 0;
            float loss = inner[r] + outer[r] + angular[r] * decay[mode];
            pivot[r * cells] = 1.0f / (1.0f + spread * loss - link);
        }
        for (int stage = 0; stage < 2; stage++) {
            float last = 0;
            for (i64 r = 0; r < cells; r++)
                y[r * cells] = last = (x[r * cells] + spread * inner[r] * last) * pivot[r * cells];
            last = 0;
            for (i64 r = cells - 1; r >= 0; r--) {
                last = y[r * cells] + spread * outer[r] * pivot[r * cells] * last;
                x[r * cells] = stage ? x[r * cells] + (1 - gamma) / gamma * last : last - x[r * cells];
            }
        }
    }
}

extern "C" __global__ void react_cells(const Constants* c, float* state, i64 size, float production,
                                       float degradation, float permeability, float protection,
                                       float induction, float payoff, float dt) {
    Design d = {production, degradation, permeability, protection};
    FOR_EACH(cell, size) {
        float x[3], middle[3], rate[3];
        for (int f = 0; f < 3; f++) x[f] = state[f * size + cell];
        react(c, x, induction, d, payoff, rate);
        for (int f = 0; f < 3; f++) middle[f] = x[f] + dt / 2 * rate[f];
        react(c, middle, induction, d, payoff, rate);
        for (int f = 0; f < 3; f++) state[f * size + cell] = fmaxf(x[f] + dt * rate[f], c->tiny);
    }
}
