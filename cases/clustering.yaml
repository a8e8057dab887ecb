# Droplets cluster most near a Stokes number of one.
# All start evenly spread, in shared fields. Tracers stay even, and heavy droplets hardly feel the
# small eddies; those in between are flung out of them. See `radial_distribution` in `stats`.

flow:
  k: 0.04
  epsilon: 1      # Kolmogorov's length is 0.24 mm, and his time 3.9 ms

particles:
  - &cloud
    name: tracers
    count: 48000
    realizations: 8
    diameter: 0
    density: 1000
    drag: stokes
    release: {box: {min: [-0.015, -0.015, -0.015], max: [0.015, 0.015, 0.015]}}
  - {<<: *cloud, name: st0.1, diameter: 11.2e-6}
  - {<<: *cloud, name: st0.3, diameter: 19.4e-6}
  - {<<: *cloud, name: st1, diameter: 35.4e-6}
  - {<<: *cloud, name: st3, diameter: 61.4e-6}
  - {<<: *cloud, name: st10, diameter: 112e-6}
  - {<<: *cloud, name: st30, diameter: 194e-6}

statistics:
  bins: 3
  radial_distribution:
    box: {min: [-0.006, -0.006, -0.006], max: [0.006, 0.006, 0.006]}    # the edges thin out
    distances: [0.25e-3, 4e-3]

time: {end: 0.06, output_every: 0.02}
