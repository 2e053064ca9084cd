\ small
Minimize
 obj: -1 x0
Subject To
 r0: +1 x0 <= 1
Bounds
 0 <= x0
End
