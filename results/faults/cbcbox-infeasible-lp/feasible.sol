=obj= 0
x0 1
x1 -10
