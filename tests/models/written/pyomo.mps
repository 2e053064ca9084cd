* Source:     Pyomo MPS Writer
* Format:     Free MPS
*
NAME plan
OBJSENSE
 MAX
ROWS
 N  gain
 L  c_u_room_
 E  c_e_link_
 G  c_l_least_
 E  c_e_ONE_VAR_CONSTANT
COLUMNS
     inflow gain 0.10000000000000001
     inflow c_u_room_ 1
     inflow c_e_link_ -1
     count gain 3
     count c_u_room_ 2
     count c_l_least_ 1
     open gain -2
     open c_u_room_ -10
     level gain 1
     level c_e_link_ 1
     level c_l_least_ 1
     ONE_VAR_CONSTANT gain 5
     ONE_VAR_CONSTANT c_e_ONE_VAR_CONSTANT 1
RHS
     RHS c_u_room_ 4
     RHS c_e_link_ 0.29999999999999999
     RHS c_l_least_ -1
     RHS c_e_ONE_VAR_CONSTANT 1
BOUNDS
 LO BOUND inflow -2
 UP BOUND inflow 7.5
 LI BOUND count 0
 UI BOUND count 9
 BV BOUND open
 FR BOUND level
ENDATA
