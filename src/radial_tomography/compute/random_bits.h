// Prepended to every kernel: the counter-based stream of seeds.py.
typedef long long i64;
typedef unsigned long long u64;

__device__ u64 random_bits(u64 key, i64 step, i64 site) {
    u64 bits = key + 0x9E3779B97F4A7C15ULL * (u64)((step << 32) + site);
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9ULL;
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBULL;
    return bits ^ (bits >> 31);
}
