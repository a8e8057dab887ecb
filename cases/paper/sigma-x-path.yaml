# The eddies grow fourfold along x, at one energy and Reynolds number.
# Section 5.1 of the paper, varying sigma_x: a sample path along the x axis.

flow:
  k: 1
  epsilon: 2^(-cos(pi + pi*x))
  nu: 2^cos(pi + pi*x)
  scale_ratio: 0.08
  inverse_reynolds: 0.005

turbulence: {scheme: paper, modes: 4000}

sample:
  - {name: path, line: {from: [0, 0, 0], to: [1, 0, 0], points: 2001}}
