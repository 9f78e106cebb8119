\ Which orders to take. Each loads the rail legs on its route, in wagons.
Maximize
 revenue: 52 grain + 38 timber + 61 steel + 24 paper + 9 parcels
Subject To
 port_junction: 14 grain + 18 steel + 2 parcels <= 30
 junction_mill: 14 grain + 11 timber + 6 paper <= 26
 junction_city: 18 steel + 6 paper + 2 parcels <= 28
 forest_junction: 11 timber <= 12
Bounds
 parcels <= 5
Binaries
 grain timber steel paper
Generals
 parcels
End
