NAME small FREE
ROWS
 N          obj
 L r0
 L r1
COLUMNS
 x0 r0 3
 x1 obj 1
 x2 r0 -1
 x2 r1 1
RHS
 RHS r1 -3
BOUNDS
 FR BND x0
 LO BND x1 0
 PL BND x1
 FR BND x2
ENDATA
