# Averages of one sample path over segments and balls of radius 0.075 give back epsilon.
# Section 5.2 of the paper, along a pathline of the mean flow.
# Sample it with --gradient.

flow:
  velocity: [1, 0, 0]
  k: 1
  epsilon: 1 + sin(2*pi*x)/2
  nu: 1
  scale_ratio: 0.01
  inverse_reynolds: 0.005

turbulence: {scheme: paper, modes: 4000}

sample:
  - name: tube
    pathline: [-0.075, 0, 0]
    box: {min: [-0.064, -0.064, -0.064], max: [0.064, 0.064, 0.064], points: 5}
    times: {from: -0.075, to: 1.075, count: 11501}
