\ small
Minimize
 obj: +0 x0 +0 x1 -1 x2 +0 x3
Subject To
 r0: -2 x0 +4 x2 -5 x3 >= 220
 r1: -1 x0 +1 x1 >= 195.5
 r2: -6 x0 +1 x1 +10 x2 -6 x3 <= 979
Bounds
 -242 <= x0
 x1 free
 0 <= x2
 -1 <= x3 <= 40
General
 x3
End
