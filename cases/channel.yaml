# A sheet of tracers spreads from the middle of a periodic channel to its walls.
# The solution has a Reynolds stress tensor, so the eddies are anisotropic. Positions are not
# wrapped at the periodic faces: x is the distance travelled.

flow:
  file: flows/channel

particles:
  - name: tracers
    count: 1000
    diameter: 0
    release: {box: {min: [0, 0, 0], max: [0.1, 0, 0]}}

time: {end: 0.3, output_every: 0.003}
