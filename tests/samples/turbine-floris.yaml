turbine_type: made_up
hub_height: 70
rotor_diameter: 80
power_thrust_table:
  ref_air_density: 1.225
  wind_speed: [3, 8, 13, 25]
  power: [0, 700, 2000, 2000]
  thrust_coefficient: [0.8, 0.8, 0.4, 0.05]
