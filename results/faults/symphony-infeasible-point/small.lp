\ small
Minimize
 obj: +0 x0 +0 x1 +0 x2 +0 x3
Subject To
 r0: +5 x0 +5 x3 >= -50
 r1: +1 x1 +1 x2 >= -7
Bounds
 -8 <= x0 <= -6
 -10 <= x1 <= 1
 x2 free
 -3 <= x3 <= -1
General
 x0
 x1
 x3
End
