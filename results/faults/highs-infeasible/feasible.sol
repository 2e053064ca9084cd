=obj= 0
x0 0
x1 0
x2 1
