\ small
Minimize
 obj: +0 x0 +0 x1
Subject To
 r0: +29 x0 -1 x1 <= 39
 r1: -30 x0 +1 x1 <= -40
Bounds
 0 <= x0
 x1 free
End
