# Settling droplets cross the eddies and spread less.
# The faster a droplet falls, the sooner it leaves an eddy: the integral time of the air that it
# sees shortens, and its diffusivity drops, across gravity more than along it. Inertia alone
# works the other way, so the smallest droplets still spread like the tracers.

flow:
  k: 0.15         # each component of the air's velocity varies by 0.32 m/s
  epsilon: 0.5

gravity: [0, 0, -9.81]

particles:
  - name: tracers
    count: 5000
    diameter: 0
    release: {point: [0, 0, 0]}
  - &droplets
    name: d100    # falls at 0.25 m/s
    count: 5000
    diameter: 100e-6
    density: 1000
    release: {point: [0, 0, 0]}
    velocity: [0, 0, 0]     # heavy ones would coast a long way on the air's velocity
    seen_velocity: true
  - {<<: *droplets, name: d200, diameter: 200e-6}     # 0.7 m/s
  - {<<: *droplets, name: d400, diameter: 400e-6}     # 1.6 m/s

time: {end: 1.5, output_every: 0.005}
