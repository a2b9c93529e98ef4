model Unbalanced "A cooling cup with one equation too many: follow the error, and apply its quick fix"
  parameter Real C(unit = "J/K") = 1200 "Heat capacity";
  parameter Real G(unit = "W/K") = 1.5 "Conductance to the room";
  parameter Real T_room(unit = "K", displayUnit = "degC") = 293.15 "Room temperature";
  Real T(unit = "K", displayUnit = "degC", start = 363.15, fixed = true) "Temperature of the cup";
  Real Q(unit = "W") "Heat lost to the room";
equation
  C * der(T) = -Q;
  Q = G * (T - T_room);
  Q = 50;
  annotation(experiment(StopTime = 3600));
end Unbalanced;
