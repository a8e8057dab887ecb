# Pairs of tracers drift apart.
# Each pair has one field. While they are close, the large eddies carry both alike and they part
# slowly; once they are an eddy apart, they wander as two strangers. See `pairs` in `stats`.

flow:
  k: 0.15         # with epsilon: eddies from 0.3 mm (Kolmogorov's length) to 0.12 m
  epsilon: 0.5

particles:
  - name: close
    count: 4000
    diameter: 0
    release: {point: [0, 0, 0], pair_separation: 0.0003}
  - name: apart
    count: 4000
    diameter: 0
    release: {point: [0, 0, 0], pair_separation: 0.005}

time: {end: 1.5, output_every: 0.005}
