// Checked hit-and-run transitions, one thread a chain; achr.py has the CPU twin and the meanings.
// A chain's numbers lie `chains` apart, so that neighbouring threads read neighbouring addresses.

extern "C" __global__ void achr(
    const double* vertices, const double* least, const double* most,
    const unsigned* root, const double* slope, const double* offset,
    const double* lower, const double* upper,
    const unsigned* starts, const unsigned* columns, const double* weights, const double* right,
    double* states, double* centers, const unsigned* picks, const double* fractions,
    double* breaches, int steps, int chains, int pathways, int fluxes, int rows, int seen) {
  const long long apart = chains;
  for (int chain = blockIdx.x * blockDim.x + threadIdx.x; chain < chains;
       chain += gridDim.x * blockDim.x) {
    double* __restrict__ state = states + chain;
    double* __restrict__ center = centers + chain;
    for (int step = 0; step < steps; ++step) {
      const long long draw = step * apart + chain;
      const double* vertex = vertices + (long long)picks[draw] * pathways;
      double ahead = 0, behind = 0;  // inverse distances to the nearest bounds
      for (int k = 0; k < pathways; ++k) {
        const double direction = vertex[k] - center[k * apart];
        const double up = direction / fmax(most[k] - state[k * apart], 1e-200);
        const double down = direction / fmin(least[k] - state[k * apart], -1e-200);
        ahead = fmax(ahead, fmax(up, down));
        behind = fmax(behind, -fmin(up, down));
      }
      const double low = -1 / behind, length = low + (1 / ahead - low) * fractions[draw];
      const double share = 1.0 / (seen + step + 1);
      for (int k = 0; k < pathways; ++k) {
        state[k * apart] += length * (vertex[k] - center[k * apart]);
        center[k * apart] += share * (state[k * apart] - center[k * apart]);
      }

      double worst = 0;
      for (int k = 0; k < fluxes; ++k) {
        const double flux = slope[k] * state[root[k] * apart] + offset[k];
        const double breach = fmax(lower[k] - flux, flux - upper[k]);
        if (breach > worst || breach != breach) worst = breach;
      }
      for (int row = 0; row < rows; ++row) {
        double total = -right[row];
        for (unsigned entry = starts[row]; entry < starts[row + 1]; ++entry) {
          const unsigned k = columns[entry];
          total += weights[entry] * (slope[k] * state[root[k] * apart] + offset[k]);
        }
        if (fabs(total) > worst) worst = fabs(total);
      }
      breaches[draw] = worst;
    }
  }
}
