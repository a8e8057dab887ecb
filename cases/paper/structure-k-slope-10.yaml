# Kolmogorov's two-thirds law where k rises with slope 10. Section 5.3 of the paper.
# Sample it with --realizations 20000, and --set flow.inverse_reynolds from 1e-2 to 1e-9.

flow:
  k: 10*(x - 1e-4) + 1
  epsilon: 1
  nu: 1
  scale_ratio: 0.08
  inverse_reynolds: 1e-9

domain:
  box: {min: [0, -1, -1], max: [0.1, 1, 1]}

turbulence: {scheme: paper, modes: 4000}

sample:
  - name: pairs
    points: [[0, 0, 0], [0.0001, 0, 0], [0.000178, 0, 0], [0.000316, 0, 0], [0.000562, 0, 0],
             [0.001, 0, 0], [0.00178, 0, 0], [0.00316, 0, 0], [0.00562, 0, 0], [0.01, 0, 0],
             [0.0178, 0, 0], [0.0316, 0, 0], [0.0562, 0, 0], [0.1, 0, 0]]
