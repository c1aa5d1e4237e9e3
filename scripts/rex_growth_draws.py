"""Print scenarios/rex-sole/growth-draws.csv: joint draws of von Bertalanffy growth.

They follow a normal approximation to the posterior that the scenario's README describes. On the scales
log Linf, log k and log(2 - t0), that posterior is nearly symmetric.
"""

import math
import random

DRAWS = 500
MEANS = (3.48813, -0.87600, 0.37145)
SDS = (0.02509, 0.13360, 0.16569)
LINF_K, LINF_T0, K_T0 = -0.8857, 0.7021, -0.9285  # correlations


def draw(source: random.Random) -> tuple[float, float, float]:
    a, b, c = (source.gauss(0, 1) for _ in range(3))
    own_k = math.sqrt(1 - LINF_K**2)  # the Cholesky factor of the correlations
    shared = (K_T0 - LINF_K * LINF_T0) / own_k
    own_t0 = math.sqrt(1 - LINF_T0**2 - shared**2)
    scores = a, LINF_K * a + own_k * b, LINF_T0 * a + shared * b + own_t0 * c
    linf, k, gap = (math.exp(mean + sd * z) for mean, sd, z in zip(MEANS, SDS, scores, strict=True))
    return linf, k, 2 - gap


def main() -> None:
    source = random.Random(1)
    print("linf,k,t0")
    for _ in range(DRAWS):
        print("{:.2f},{:.4f},{:.3f}".format(*draw(source)))


if __name__ == "__main__":
    main()
