# The eddies' lifetime grows fourfold with time.
# Section 5.1 of the paper, varying sigma_t: a sample path in time at one point.

flow:
  k: 1
  epsilon: 2^(-cos(pi + pi*t))
  nu: 2^cos(pi + pi*t)
  scale_ratio: 0.08
  inverse_reynolds: 0.005

turbulence: {scheme: paper, modes: 4000}

sample:
  - {name: path, point: [0, 0, 0], times: {from: 0, to: 1, count: 2001}}
