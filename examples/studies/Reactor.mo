model Reactor "A stirred tank with a heated jacket, in which A becomes the product B, and B the waste C"
  parameter Real volume(unit = "m3", min = 0) = 2;
  parameter Real feedConcentration(unit = "mol/m3") = 1000 "Of A";
  parameter Real feedTemperature(unit = "K", displayUnit = "degC") = 300;
  parameter Real k1(unit = "1/s", min = 0) = 0.004 "The rate of A -> B at the reference temperature";
  parameter Real k2(unit = "1/s", min = 0) = 0.001 "The rate of B -> C at the reference temperature";
  parameter Real theta1(unit = "K") = 5000 "The activation temperature of A -> B";
  parameter Real theta2(unit = "K") = 9000 "The activation temperature of B -> C";
  parameter Real reference(unit = "K", displayUnit = "degC") = 330;
  parameter Real heat(unit = "J/mol") = 3e4 "Released by A -> B";
  parameter Real capacity(unit = "J/(m3.K)") = 4e6;
  parameter Real conductance(unit = "W/K") = 3e4 "Between the jacket and the tank";

  input Real feed(unit = "m3/s", start = 0.004, min = 0, nominal = 0.004);
  input Real jacket(unit = "K", displayUnit = "degC", start = 340);
  output Real T(unit = "K", displayUnit = "degC", start = 300, fixed = true);
  output Real cB(unit = "mol/m3", start = 0, fixed = true, min = 0);
  Real cA(unit = "mol/m3", start = 0, fixed = true, min = 0);
  Real conversion(unit = "1") = 1 - cA/feedConcentration;
  Real r1(unit = "mol/(m3.s)") = k1*exp(theta1/reference - theta1/T)*cA;
  Real r2(unit = "mol/(m3.s)") = k2*exp(theta2/reference - theta2/T)*cB;
equation
  der(cA) = feed/volume*(feedConcentration - cA) - r1;
  der(cB) = -feed/volume*cB + r1 - r2;
  capacity*der(T) = capacity*feed/volume*(feedTemperature - T) + heat*r1 + conductance/volume*(jacket - T);
  annotation(
    experiment(StopTime = 1800),
    __Acausal_design(sizing(free = {"volume"}, require = {"conversion = 0.8"})));
end Reactor;
