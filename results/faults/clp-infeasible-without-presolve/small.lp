\ small
Minimize
 obj: +0 x0 +1 x1 +0 x2
Subject To
 r0: +3 x0 -1 x2 <= 0
 r1: +1 x2 <= -3
Bounds
 x0 free
 0 <= x1
 x2 free
End
