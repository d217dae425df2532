name: Made up
hub_height: 70
rotor_diameter: 80
performance:
  power_curve:
    power_wind_speeds: &speeds [3, 8, 13, 25]
    power_values: [0, 700000, 2000000, 2000000]
  Ct_curve:
    Ct_wind_speeds: *speeds
    Ct_values: [0.8, 0.8, 0.4, 0.05]
