# An invented backbone between five cities.
graph [
  node [ id 0 label "Lisboa" Latitude 38.72 Longitude -9.14 ]
  node [ id 1 label "Madrid" Latitude 40.42 Longitude -3.70 ]
  node [ id 2 label "Paris" Latitude 48.86 Longitude 2.35 ]
  node [ id 3 label "Zürich" Latitude 47.38 Longitude 8.54 ]
  node [ id 4 label "Milano" Latitude 45.46 Longitude 9.19 ]
  edge [ source 0 target 1 rate "2.5Gbps" ]
  edge [ source 0 target 2 rate "2.5Gbps" ]
  edge [ source 1 target 2 rate "10Gbps" ]
  edge [ source 1 target 4 rate "10Gbps" ]
  edge [ source 2 target 3 rate "10Gbps" ]
  edge [ source 3 target 4 rate "10Gbps" ]
]
