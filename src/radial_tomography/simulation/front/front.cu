// One step of the frozen front. All arithmetic is in integers and follows reference.py exactly.

const int COUNT = 20, REACH = 6, MARGIN = REACH, REACH_SHIFT = 5;
const i64 ONE = 1 << 12;

// `stencil` holds (dx, dy, weight) for each neighbour.
__device__ int parent(const int* near, const i64* fitness, const i64* stencil, i64 chirality,
                      i64 chance) {
    i64 inward_x = 0, inward_y = 0;
    for (int n = 0; n < COUNT; n++) {
        i64 weight = near[n] ? stencil[3 * n + 2] : 0;
        inward_x += weight * stencil[3 * n];
        inward_y += weight * stencil[3 * n + 1];
    }
    i64 length = (i64)sqrt((double)(inward_x * inward_x + inward_y * inward_y)) + 1;
    i64 odds[COUNT], sum = 0;
    for (int n = 0; n < COUNT; n++) {
        if (near[n]) {
            i64 across = inward_y * stencil[3 * n] - inward_x * stencil[3 * n + 1];
            i64 twist = (ONE * length + chirality * across) / length;
            sum += stencil[3 * n + 2] * (fitness[n] * twist / ONE + 1);
        }
        odds[n] = sum;
    }
    int chosen = 0;
    while (odds[chosen] <= (sum * chance >> 32)) chosen++;
    return near[chosen];
}

// The rate of the cell on a site; `payoff` is a square of side `kinds`.
__device__ i64 cell_rate(const unsigned char* cell, const i64* rates, const i64* payoff, i64 size,
                         i64 kinds, i64 ceiling) {
    i64 bonus = 0;
    for (int y = -REACH; y <= REACH; y++)
        for (int x = -REACH; x <= REACH; x++)
            if (x * x + y * y <= REACH * REACH + 1) bonus += payoff[*cell * kinds + cell[y * size + x]];
    i64 rate = rates[*cell] + (bonus >> REACH_SHIFT);
    return rate < 0 ? 0 : rate > ceiling ? ceiling : rate;
}

extern "C" __global__ void front_step(const unsigned char* before, unsigned char* after, u64* grown,
                                      const i64* stencil, const i64* rates, const i64* payoff,
                                      i64 size, i64 kinds, i64 chirality, i64 ceiling, i64 gain,
                                      u64 key, i64 step) {
    i64 stride = (i64)blockDim.x * gridDim.x;
    for (i64 site = (i64)blockIdx.x * blockDim.x + threadIdx.x; site < size * size; site += stride) {
        i64 x = site % size, y = site / size;
        after[site] = before[site];
        if (before[site] || x < MARGIN || y < MARGIN || x >= size - MARGIN || y >= size - MARGIN)
            continue;
        int near[COUNT];
        i64 fitness[COUNT], pressure = 0;
        for (int n = 0; n < COUNT; n++) {
            const unsigned char* cell = before + site + stencil[3 * n + 1] * size + stencil[3 * n];
            near[n] = *cell;
            fitness[n] = *cell ? cell_rate(cell, rates, payoff, size, kinds, ceiling) : 0;
            pressure += stencil[3 * n + 2] * fitness[n];
        }
        u64 bits = random_bits(key, step, site);
        if ((i64)(bits >> 32) < pressure * gain) {
            after[site] = parent(near, fitness, stencil, chirality, bits & 0xFFFFFFFF);
            atomicAdd(grown, 1ULL);
        }
    }
}
