\* Source Pyomo model name=plan *\

max 
gain:
+5 ONE_VAR_CONSTANT
+0.1 inflow
+3 count
-2 open
+1 level

s.t.

c_u_room_:
+1 inflow
+2 count
-10 open
<= 4

c_e_link_:
-1 inflow
+1 level
= 0.3

c_l_least_:
+1 count
+1 level
>= -1

bounds
   1 <= ONE_VAR_CONSTANT <= 1
   -2 <= inflow <= 7.5
   0 <= count <= 9
   0 <= open <= 1
   -inf <= level <= +inf
general
  count
binary
  open
end
