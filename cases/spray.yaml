# A water spray in a round jet.
# A cone on the axis sprays 0.1 g/s. The flow is a wedge, which spindrift revolves, so the spray is
# fully 3D. Planes give the radial profiles of flux, speed and drop size that a laser probe would.

flow:
  file: flows/round-jet

particles:
  - name: spray
    count: 10000
    diameter: {distribution: rosin-rammler, by: mass, size: 40e-6, spread: 3, min: 5e-6}
    density: 1000
    release:
      cone: {apex: [0.002, 0, 0], direction: [1, 0, 0], half_angle_degrees: 10, speed: 20}
      mass_flow: 1e-4

planes:
  - {name: x10d, point: [0.1, 0, 0], normal: [1, 0, 0]}
  - {name: x20d, point: [0.2, 0, 0], normal: [1, 0, 0]}
  - {name: x40d, point: [0.4, 0, 0], normal: [1, 0, 0]}

statistics:
  from: 0.2       # the spray is steady by then

time: {end: 0.6, output_every: 0.005}
