=obj= -5
x0 -2
x1 0
x2 1
