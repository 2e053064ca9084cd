NAME small FREE
ROWS
 N          obj
 L r0
 L r1
COLUMNS
 x0 r0 29
 x0 r1 -30
 x1 r0 -1
 x1 r1 1
RHS
 RHS r0 39
 RHS r1 -40
BOUNDS
 LO BND x0 0
 PL BND x0
 FR BND x1
ENDATA
