# Taylor dispersion of tracers in homogeneous turbulence.
# The variance grows first as (2k/3) t^2 and later as 2 D t, where D is the variance of the velocity
# times its integral time. `stats` shows all of these, under dispersion and autocorrelation.

flow:
  k: 0.15         # with epsilon: eddies of 0.12 m that last 0.3 s
  epsilon: 0.5

particles:
  - name: tracers
    count: 20000
    diameter: 0
    release: {point: [0, 0, 0]}

time: {end: 0.6, output_every: 0.004}
