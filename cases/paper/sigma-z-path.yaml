# The viscosity grows tenfold along x, so the small eddies vanish and the large ones stay.
# Section 5.1 of the paper, varying sigma_z: a sample path along the x axis.

flow:
  k: 1
  epsilon: 1
  nu: 10^(cos(pi + pi*x)/2)
  scale_ratio: 0.08
  inverse_reynolds: 0.01

turbulence: {scheme: paper, modes: 4000}

sample:
  - {name: path, line: {from: [0, 0, 0], to: [1, 0, 0], points: 2001}}
