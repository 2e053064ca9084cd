\ small
Minimize
 obj: +0 x0 +0 x1
Subject To
 r0: +1.5 x0 -3.2 x1 = -35.9
Bounds
 0 <= x0 <= 52
 0 <= x1 <= 36
General
 x0
 x1
End
