# The fluctuation grows fourfold along x, at one eddy size and Reynolds number.
# Section 5.1 of the paper, varying sigma_u: a sample path along the x axis.

flow:
  k: 4^cos(pi + pi*x)
  epsilon: 8^cos(pi + pi*x)
  nu: 2^cos(pi + pi*x)
  scale_ratio: 0.08
  inverse_reynolds: 0.005

turbulence: {scheme: paper, modes: 4000}

sample:
  - {name: path, line: {from: [0, 0, 0], to: [1, 0, 0], points: 2001}}
