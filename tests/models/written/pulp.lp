\* plan *\
Maximize
OBJ: 3 count + 0.1 inflow + level - 2 open
Subject To
least: count + level >= -1
link: - inflow + level = 0.3
room: 2 count + inflow - 10 open <= 4
Bounds
 0 <= count <= 9
 -2 <= inflow <= 7.5
 level free
Generals
count
Binaries
open
End
