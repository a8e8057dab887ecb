# The fluctuation grows fourfold along x, at one eddy size and Reynolds number.
# Section 5.1 of the paper, varying sigma_u: the two-dimensional variant on a plane.

flow:
  k: 4^cos(pi + pi*x)
  epsilon: 8^cos(pi + pi*x)
  nu: 2^cos(pi + pi*x)
  scale_ratio: 0.08
  inverse_reynolds: 0.005

turbulence: {scheme: paper, modes: 4000, dimensions: 2}

sample:
  - {name: plane, plane: {origin: [0, 0, 0], edges: [[1, 0, 0], [0, 0.5, 0]], points: [501, 251]}}
