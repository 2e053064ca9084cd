\ small
Minimize
 obj: +0 x0 +0 x1 -1 x2
Subject To
 r0: -2 x0 +1 x2 <= 0
 r1: +10 x0 -5 x2 >= 0
 r1_upper: +10 x0 -5 x2 <= 4
Bounds
 0 <= x0
 0 <= x1
 -200 <= x2
End
