\ small
Minimize
 obj: -1 x0 +0 x1
Subject To
 r0: +4 x1 <= -20
Bounds
 -15 <= x0
 x1 free
End
