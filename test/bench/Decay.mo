model Decay "The smallest model: its run time is that of starting the program"
  parameter Real k = 2;
  Real x(start = 1, fixed = true);
equation
  der(x) = -k*x;
end Decay;
