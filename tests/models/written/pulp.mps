*SENSE:Maximize
NAME          plan
ROWS
 N  OBJ
 L  room
 E  link
 G  least
COLUMNS
    MARK      'MARKER'                 'INTORG'
    count     room       2.000000000000e+00
    count     least      1.000000000000e+00
    count     OBJ        3.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    inflow    room       1.000000000000e+00
    inflow    link      -1.000000000000e+00
    inflow    OBJ        1.000000000000e-01
    level     link       1.000000000000e+00
    level     least      1.000000000000e+00
    level     OBJ        1.000000000000e+00
    MARK      'MARKER'                 'INTORG'
    open      room      -1.000000000000e+01
    open      OBJ       -2.000000000000e+00
    MARK      'MARKER'                 'INTEND'
RHS
    RHS       room       4.000000000000e+00
    RHS       link       3.000000000000e-01
    RHS       least     -1.000000000000e+00
BOUNDS
 UP BND       count      9.000000000000e+00
 LO BND       inflow    -2.000000000000e+00
 UP BND       inflow     7.500000000000e+00
 FR BND       level   
 BV BND       open    
ENDATA
